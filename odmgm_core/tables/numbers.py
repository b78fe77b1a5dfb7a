"""Text to numbers, under a stated decimal mark and thousands mark."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from odmgm_core.tables.levels import distinct_texts
from odmgm_core.tables.names import NARROW

# Each thousands mark, with the characters that stand for it.
THOUSANDS = {",": ",", ".": ".", " ": " \u00a0\u202f\u2009", "'": "'’"}


def to_numbers(values: pd.Series, decimal: str = ".", thousands: str = "", unit: str = "") -> np.ndarray:
    """The values as float64, with NaN for gaps and for entries that are not numbers. Infinities stay.

    >>> to_numbers(pd.Series(["1.234,5", "<0,5", None]), decimal=",", thousands=".")
    array([1234.5,    nan,    nan])
    """
    if values.dtype.kind in "biuf":
        return values.to_numpy(dtype=np.float64, na_value=np.nan)
    if isinstance(values.dtype, pd.StringDtype):
        return parse(pc.utf8_trim_whitespace(pa.array(values)), decimal, thousands, unit)
    # Numbers among other objects are taken as they are: the marks apply to text alone.
    objects = values.to_numpy(dtype=object)
    stored = np.array([isinstance(v, int | float | np.integer | np.floating) for v in objects], dtype=bool)
    codes, texts = distinct_texts(values[~stored])
    parsed = parse(pc.utf8_trim_whitespace(pa.array(texts, pa.string())), decimal, thousands, unit)
    numbers = np.empty(len(values))
    numbers[stored] = objects[stored]
    numbers[~stored] = np.append(parsed, np.nan)[codes]
    return numbers


def parse(texts: pa.Array, decimal: str = ".", thousands: str = "", unit: str = "") -> np.ndarray:
    """`to_numbers` for trimmed Arrow text."""
    if decimal == "." and (numbers := plain_numbers(texts)) is not None:
        return numbers
    texts = without_unit(texts, unit)
    if pc.any(pc.match_substring_regex(texts, "[０-９]")).as_py():
        texts = pa.array([text and text.translate(NARROW) for text in texts.to_pylist()], pa.string())
    readable = pc.match_substring_regex(texts, f"^(?:{pattern(decimal, thousands)})$")
    texts = pc.if_else(readable, texts, None)
    for old, new in [*((mark, "") for mark in THOUSANDS.get(thousands, "")), (decimal, "."), ("−", "-")]:
        texts = pc.replace_substring(texts, old, new)
    return np.array(pc.cast(texts, pa.float64()))


def shared_unit(texts: pa.Array) -> str:
    """The unit that most of these distinct entries carry, as "39 mm", "12%" and "$5" do; else ""."""
    sample = texts.drop_null()[:: 1 + len(texts) // 100].to_pylist()
    units = Counter(match[1] or match[2] for text in sample if (match := _WITH_UNIT.fullmatch(text)))
    return next((unit for unit, count in units.items() if count >= 0.7 * len(sample)), "")


def without_unit(texts: pa.Array, unit: str) -> pa.Array:
    if not unit:
        return texts
    # After a digit only, or the unit "g" would turn "5 mg" into "5 m".
    texts = pc.replace_substring_regex(texts, rf"([0-9]){_SPACE}?\Q{unit}\E$", r"\1")
    return pc.replace_substring_regex(texts, rf"^(-?)\Q{unit}\E{_SPACE}?", r"\1") if unit in _MONEY else texts


def plain_numbers(texts: pa.Array) -> np.ndarray | None:
    """The quick way for a column of nothing but ordinary numbers; None for any other."""
    try:
        # A cast is slow to fail, so a few entries go first.
        pc.cast(texts[:50], pa.float64())
        return np.array(pc.cast(texts, pa.float64()))
    except pa.ArrowInvalid:
        return None


def pattern(decimal: str, thousands: str) -> str:
    """A regular expression for a number. Groups must be whole, so "1,5" is never fifteen."""
    whole, point = "[0-9]+", re.escape(decimal)
    if thousands:
        mark = f"[{THOUSANDS[thousands]}]"
        whole += f"|[1-9][0-9]{{0,2}}(?:{mark}[0-9]{{3}})+"
        if thousands == ",":  # Indian grouping: 12,34,567
            whole += "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
    digits = f"(?:(?:{whole})(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][+\\-−]?[0-9]+)?"
    return f"[+\\-−]?(?:{digits}|(?i:inf|infinity))"


# A number in any of the formats that can be read.
ANY_NUMBER = "|".join(pattern(point, mark) for point in ".," for mark in THOUSANDS if mark != point)
# A value beyond what an instrument can measure, such as <0.5.
BOUND = f"[<>≤≥]=? ?(?:{ANY_NUMBER})"
_MONEY = ("$", "€", "£", "¥")
_SPACE = "[ \u00a0\u202f]"
# A capital that touches the number makes a code, such as 12A, rather than a unit.
_UNIT = rf"(?:(?<={_SPACE})[^\W\d_]|[a-zµμ%‰°℃$€£¥])(?:[^\s\d\\]{{0,11}}|[a-z/]{{1,9}}[23])"
_WITH_UNIT = re.compile(rf"-?([$€£¥]){_SPACE}?(?:{ANY_NUMBER})|(?:{ANY_NUMBER}){_SPACE}?({_UNIT})")
