"""How finely a measurement was recorded, which bounds how small its variance can be taken to be."""

import numpy as np

NOISE = 1e-6
"""Residuals under this share of a column's spread are floating-point noise, as in an exact sum of columns."""


def resolution(values: np.ndarray) -> float:
    """The unit of the last recorded digit: the largest power of ten that divides all values, or 0.

    >>> resolution(np.array([39.1, 40.0])), resolution(np.array([3700.0, 4200.0]))
    (0.1, 100.0)
    """
    distinct = np.unique(values[np.isfinite(values)])
    sizes = np.abs(distinct[distinct != 0])
    if not len(sizes):
        return 1.0
    top = int(np.floor(np.log10(sizes.max())))
    if len(distinct) == 1:
        top = min(top, 0)  # The zeros that end a lone value, such as 100, do not show that it was rounded.
    middle = np.median(sizes)
    bottom = max(int(np.floor(np.log10(middle))) - 12, -300)
    for exponent in range(top, bottom - 1, -1):
        units = sizes / 10.0**exponent
        whole = np.round(units)
        # A value that rounds to no units at all is a finer digit, unless it is mere rounding error.
        slack = 1e-15 * units + np.where(whole > 0, 1e-9, 1e-13 * middle / 10.0**exponent)
        if (np.abs(units - whole) <= slack).all():
            return 10.0**exponent
    return 0.0


def spread(values: np.ndarray) -> float:
    """The median distance from the median, over the values that differ from it. A typo cannot move it."""
    known = values[np.isfinite(values)]
    distances = np.abs(known - np.median(known)) if len(known) else known
    return float(np.median(distances[distances > 0])) if distances.any() else 0.0


def least_sd(values: np.ndarray, unit: float | None = None) -> float:
    """The floor under a residual standard deviation: that of rounding to `unit`, or else of arithmetic."""
    known = values[np.isfinite(values)]
    size = float(np.median(np.abs(known))) if len(known) else 0.0
    rounding = (resolution(known) if unit is None else unit) / np.sqrt(12)
    return float(max(rounding, NOISE * spread(known), 1e-14 * size, 1e-140))
