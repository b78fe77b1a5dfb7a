"""Finding the notes and summaries under a table."""

import re
import statistics

import numpy as np

from odmgm_core.tables.body import REACH, Body, Row, rough_numbers

_SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub-?)?totals?|sums?|summe|gesamt|totaal|totale|i alt|mean|average|avg|mittelwert"
    r"|moyenne|median|sd|se|sem|std|stdev|std\.? dev\.?|standard deviation|min|minimum|max|maximum|count|n)"
    r"(?: ?[:(=].*| of .*)?"
)


def last_row(body: Body, rows: np.ndarray) -> int:
    """The position of the last row of data among `rows`, which are those under the header."""
    breaks = np.flatnonzero(np.diff(rows) > 1)
    late = breaks[breaks >= max(len(rows) - 30, len(rows) / 2)]
    # An empty row sets a footer off, unless the data are full of empty rows too.
    apart = rows[late[0]] if len(late) and len(breaks) - len(late) < len(rows) / 20 else np.inf
    for last in range(len(rows) - 1, max(0, len(rows) - REACH), -1):
        position = int(rows[last])
        row = body.grid.rows([position])[0]
        if not (
            _is_remark(body, row, position, position > apart)
            or _is_summary(body, row, body.grid.rows([rows[last - 1]])[0])
            or (last > 4 and not body.words(row) and _sums_up(body, row, rows[:last]))
        ):
            return position
    return int(rows[max(0, len(rows) - REACH)])


def _label(body: Body, row: Row) -> int | None:
    """The column of the row's first entry, if that is a word that does not belong in its column."""
    first = next(i for i, cell in enumerate(row) if cell)
    return (
        first if first in body.words(row) and (body.numeric[first] or body.count(row, first) == 1) else None
    )


def _is_remark(body: Body, row: Row, position: int, apart: bool) -> bool:
    """Whether the row is a note. A row of data that has only its ID or its class is none."""
    filled = body.grid.filled[position]
    sparse = filled <= body.usual / 2
    if apart and sparse and not body.has_level(row):
        return True
    if (first := _label(body, row)) is None:
        return False
    text, entries = row[first], body.entries[first]
    if text.endswith(":") and filled < body.usual:
        return True
    usual_words = statistics.median([len(entry.split()) for entry in entries if entry != text] or [2])
    odd_start = not text[0].isalnum() and not any(entry[0] == text[0] for entry in entries if entry != text)
    prose = body.numeric[first] or len(text.split()) > usual_words or odd_start or ": " in text
    cut_short = body.grid.lengths[position] < body.length and not body.has_level(row)
    # Remarks start at the table's left edge. Further in, a lone word is an entry.
    alone = sparse and filled == 1 and (body.numeric[first] or not any(body.entries[:first]))
    return prose and (alone or (cut_short and not any(body.numeric[i] for i in body.values(row))))


def _is_summary(body: Body, row: Row, above: Row) -> bool:
    """Whether the row is labelled "Total", "Mean" or the like, and is not just a Max among the names."""
    first = _label(body, row)
    if first is None or not _SUMMARY.fullmatch(row[first]):
        return False
    if body.numeric[first] or "total" in row[first].casefold():
        return True
    if any(i != first and not body.numeric[i] and row[i][0].isalnum() for i in body.words(row)):
        return False
    if len(row[first]) > 3 or _SUMMARY.fullmatch(above[first]):
        return True
    others = [entry for entry in body.entries[first] if not _SUMMARY.fullmatch(entry)]
    among_names = all(map(str.isalpha, others)) and len(set(others)) > len(others) / 2
    return not among_names and any(len(entry) > 3 for entry in others)


def _sums_up(body: Body, row: Row, above: np.ndarray) -> bool:
    """Whether a row without a label holds the sums or the means of its columns."""
    columns = body.values(row)[:5]
    hits = 0
    for i, number in zip(columns, rough_numbers([row[i] for i in columns]), strict=True):
        numbers = rough_numbers(body.grid.columns[i].take(above))
        numbers = numbers[~np.isnan(numbers)]
        if np.count_nonzero(numbers) > 3 and np.ptp(numbers) > 0:
            is_sum = np.isclose(number, numbers.sum(), rtol=1e-4, atol=0) and number > numbers.max()
            # Measured against the spread, or every value would be the mean under a large offset.
            is_mean = abs(number - numbers.mean()) < 1e-6 * numbers.std() and not number.is_integer()
            hits += bool(is_sum or is_mean)
    return hits > len(columns) / 2
