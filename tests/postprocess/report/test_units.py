import numpy as np
import pandas as pd
import pytest

from postprocess.report.units import Units


def test_a_table_in_us_units_is_converted_and_renamed_but_keeps_its_fractions_and_swept_settings():
    kept = {"efficiency": 0.9, "eye [mm]": 200}
    stored = pd.DataFrame([{"npsh_m": 3.048, "cavity_mm": 25.4, "flow_m3h": 227.1247, "power_kw": 0.7457, **kept}])
    expected = {"npsh_ft": 10, "cavity_in": 1, "flow_gpm": 1000, "power_hp": 1, **kept}
    assert Units("us").table(stored).iloc[0].to_dict() == pytest.approx(expected, rel=1e-5)
    assert Units("metric").table(stored).equals(stored)


@pytest.mark.parametrize(
    ("column", "value", "text"),
    [("npsh_m", 1.996, "2.00"), ("npsh_m", 0.0432, "0.043"), ("efficiency", 0.9, "90.0"), ("npsh_m", np.nan, "–")],
)
def test_numbers_are_written_to_suit_their_size_and_a_blank_is_a_dash(column, value, text):
    assert Units().number(column, value) == text
