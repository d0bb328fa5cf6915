from meshing.check import read_quality

FAILED = """
    Mesh non-orthogonality Max: 101.5 average: 3.2e+01
   *Number of severely non-orthogonal (> 70 degrees) faces: 40.
 ***Number of non-orthogonality errors: 2.
 ***Max skewness = 6.25, 10 highly skew faces detected which may impair the quality of the results

Failed 2 mesh checks.
"""


def test_faces_past_ninety_degrees_count_among_those_past_seventy():
    quality = read_quality(FAILED)
    assert (quality.max_non_orthogonality, quality.mean_non_orthogonality, quality.max_skewness) == (101.5, 32, 6.25)
    assert quality.faces_over_70 == 42
    assert not quality.passed
    assert quality.faults[0] == "Number of non-orthogonality errors: 2"
