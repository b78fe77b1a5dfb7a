"""Guess whether a column is discrete, continuous, or no variable at all."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd
import pyarrow as pa

from odmgm_core.tables.levels import Levels, distinct_texts
from odmgm_core.tables.names import says_id, suggests_id, words
from odmgm_core.tables.numbers import ANY_NUMBER, BOUND, shared_unit, to_numbers

if TYPE_CHECKING:
    from odmgm_core.tables.reading import Table

Kind = Literal["discrete", "continuous", "ignored"]

CONSTANT = "constant"
EMPTY = "empty"
IDENTIFIER = "looks like an ID"
DATES = "dates or times"
FREE_TEXT = "free text"
MANY_LEVELS = "too many levels"
OTHER_FORMAT = "numbers with another decimal or thousands mark"
STRAY = "unnamed and mostly empty"
MEASUREMENTS = ("measurements", "numbers, with some other entries")

_MOST_CODES = 10
_MOST_LEVELS = 100
_MOST = 0.8
_SAMPLE = 5000
# Surveys code "refused" and "not known" far from the real answers.
_SURVEY_CODES = (-999, -99, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9999)

_MONTH = r"(?:jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?(?:\d\d|\d{4})|(?:19|20)\d\d-[01]\d"
    rf"|\d\d?(?:st|nd|rd|th|\.)?[- ]?{_MONTH}(?:[-, ]*\d{{2,4}})?|{_MONTH}[- ]\d+(?:st|nd|rd|th)?(?:,? \d+)?"
)
_TIME = r"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|utc|[+-]\d\d:?\d\d)?"
DATE = rf"(?i:(?:[a-z]{{3,9}}, )?(?:{_DAY})(?:,?[ t]{_TIME})?|{_TIME})"


@dataclass(frozen=True)
class Column:
    """How one column is to be used. `reason` says why it was guessed so, or set aside."""

    name: str
    kind: Kind
    reason: str = ""
    match_case: bool | None = None
    transform: str = "none"


def guess_columns(table: Table) -> tuple[Column, ...]:
    """A guess for each column of the table, in its order."""
    return tuple(guess_column(name, table.frame[name], *table.marks) for name in table.frame)


def guess_id_column(table: Table) -> str | None:
    """The column that best names the rows, if any looks like an ID and seldom repeats."""
    frame = table.frame
    ranks = {
        name: (says_id(name), frame[name].nunique())
        for name in frame
        if frame[name].nunique() >= 0.9 * len(frame)
        and (
            guess_column(name, frame[name], *table.marks).reason == IDENTIFIER
            or (len(frame) == 1 and says_id(name))
        )
    }
    return max(ranks, key=ranks.__getitem__, default=None)


def guess_column(name: str, values: pd.Series, decimal: str = ".", thousands: str = "") -> Column:
    """Guess from the name and the values. The marks apply to numbers that are written as text."""
    size, values = len(values), values.dropna()
    if values.empty:
        return Column(name, "ignored", EMPTY)
    if len(values) < size / 4 and re.fullmatch(r"column \d+", str(name)):
        return Column(name, "ignored", STRAY)  # remarks or sums beside the table
    if values.dtype.kind in "iuf":
        return Column(name, *_guess_numbers(str(name), to_numbers(values)))
    return Column(name, *_guess_text(str(name), values, decimal, thousands))


def _guess_numbers(name: str, numbers: np.ndarray) -> tuple[Kind, str]:
    numbers = numbers[np.isfinite(numbers)]
    distinct = np.unique(numbers)
    n, k = len(numbers), len(distinct)
    if k <= 1:
        return "ignored", CONSTANT if k else EMPTY
    if (distinct != np.round(distinct)).any() or np.abs(distinct).max() > 2**63:
        return "continuous", "measurements"
    if (suggests_id(name) and (k > _MOST_CODES or k == n)) or (k == n and _numbers_the_rows(numbers)):
        return "ignored", IDENTIFIER
    if _are_dates(name, distinct):
        return "ignored", DATES
    codes = distinct[~np.isin(distinct, _SURVEY_CODES)]
    if len(codes) and len(codes) <= _MOST_CODES and np.abs(codes).max() <= _MOST_CODES:
        repeats = k <= max(n / 2, 5 if len(codes) == k else 0)
        return ("discrete", "small whole numbers") if repeats else ("continuous", "measurements")
    # A few neighbours such as 33, 34 and 35 are what a coarse measurement looks like in a small table.
    rows_per_code = 4 if k == 2 else 30 if np.diff(distinct).min() == 1 and distinct[0] > 1 else 8
    if k <= 5 and n >= rows_per_code * k:
        return "discrete", "few distinct values"
    return "continuous", "measurements"


def _numbers_the_rows(numbers: np.ndarray) -> bool:
    """Whether whole numbers with no repeats lie closer together than measurements could by chance."""
    n = len(numbers)
    if (np.diff(numbers) == 1).all():
        return n >= (6 if numbers[0] in (0, 1) else 15)
    # n draws from a span of m values all differ with probability about exp(−n² / 2m).
    return n * n / (2 * (np.ptp(numbers) + 1)) > 15 and np.ptp(numbers) < 3 * n


def _are_dates(name: str, distinct: np.ndarray) -> bool:
    """Whole numbers such as 20240131, or day counts under a name that says date."""
    if re.search(r"\b(date|dob|timestamp|datetime)\b", words(name)) and distinct[0] > 10_000:
        return True
    month, day = distinct // 100 % 100, distinct % 100
    valid = (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    return bool(distinct[0] > 19_000_000 and distinct[-1] < 21_000_000 and valid.all())


def _guess_text(name: str, values: pd.Series, decimal: str, thousands: str) -> tuple[Kind, str]:
    # Many distinct entries in a sample settle the matter, and spare a pass over millions.
    sample = values.iloc[:: max(1, len(values) // _SAMPLE)]
    if len(sample) < len(values) and sample.astype(str).nunique() > 10 * _MOST_LEVELS:
        values = sample
    codes, spellings = distinct_texts(values)
    distinct = pd.Series(spellings, dtype="str").str.strip()
    counts = np.bincount(codes) * (distinct != "").to_numpy()
    n, k = int(counts.sum()), len(Levels.of(distinct).names)
    if k <= 1:
        return "ignored", CONSTANT if k else EMPTY

    def share(pattern: str) -> float:
        return counts[distinct.str.fullmatch(f"(?:{pattern})").to_numpy(dtype=bool)].sum() / n

    if values.dtype.kind in "mM" or share(DATE) >= _MOST:
        return "ignored", DATES
    many = k > _MOST_CODES
    unit = shared_unit(pa.array(distinct)) if many and not suggests_id(name) else ""
    numbers = to_numbers(distinct, decimal, thousands, unit)
    readable = ~np.isnan(numbers)
    if (many or k == n) and (says_id(name) or (suggests_id(name) and not readable.all())):
        return "ignored", IDENTIFIER
    if isinstance(values.dtype, pd.CategoricalDtype) and k <= min(_MOST_LEVELS, max(n / 2, _MOST_CODES)):
        return "discrete", "categories"
    padded = share(r"0[0-9]+|[0-9]{16,}") > 0.05 and share("[0-9]+") >= _MOST
    numeric = counts[readable].sum() / n
    # Words such as "not done" may fill much of a column of measurements, but there are few of them.
    few_words = readable.sum() > max(_MOST_CODES, 3 * (~readable).sum())
    if readable.any() and not padded and (numeric + share(BOUND) >= _MOST or few_words):
        kind, reason = _guess_numbers(name, numbers[codes])
        if reason in (CONSTANT, EMPTY):
            return "discrete", "categories"
        return kind, "numbers, with some other entries" if kind == "continuous" and numeric < 1 else reason
    if not padded and share(f"{ANY_NUMBER}|{BOUND}") >= _MOST and (many or k > n / 2) and share(BOUND) < 1:
        return "ignored", OTHER_FORMAT
    wordy = share(r"\S+(?:\s+\S+){3,}")
    if re.search(r"\b(comments?|notes?|remarks?)\b", words(name)) and (many or wordy > 0.2):
        return "ignored", FREE_TEXT
    if (k >= 0.9 * n and n >= 8) or (k > n / 2 and k > 15) or k > _MOST_LEVELS:
        return "ignored", FREE_TEXT if wordy > 0.2 else IDENTIFIER if k >= 0.9 * n else MANY_LEVELS
    return "discrete", "categories"
