"""Constants that the well formulas share, and the error for leaving a formula's range."""

MPA = 1e6  # Pa; the empirical formulas take MPa
DAY = 86400.0  # s; and m³/d
STANDARD_PRESSURE = 0.1013 * MPA
STANDARD_TEMPERATURE = 293.2  # K
AIR_DENSITY = 1.205  # kg/m³ at standard conditions


class OutOfRange(Exception):
    """A curve or a formula does not cover the case. The message says which, and what to change."""
