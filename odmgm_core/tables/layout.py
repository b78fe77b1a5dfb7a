"""Where the table lies in a grid: its header, its rows, and the titles and footers around them."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from odmgm_core.errors import ODMGMError, counted, listing
from odmgm_core.tables.columns import DATE
from odmgm_core.tables.grid import Grid, is_filled, matches
from odmgm_core.tables.names import ROW_NAME, quoted, tidy_name
from odmgm_core.tables.numbers import ANY_NUMBER, BOUND, parse

Row = Sequence[str]

_REACH = 100
_VALUE = re.compile(rf"[$€£]?(?:{ANY_NUMBER})(?: ?%)?|{BOUND}|{DATE}")
_SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub-?)?totals?|sums?|summe|gesamt|totaal|totale|i alt|mean|average|avg|mittelwert"
    r"|moyenne|median|sd|std|stdev|std\.? dev\.?|standard deviation|min|minimum|max|maximum|count)"
    r"(?: ?[:(].*| of .*| \d.*)?"
)


@dataclass(frozen=True, eq=False)
class Layout:
    """`names` has one entry per column of the grid, and `rows` holds the positions of the data."""

    header_row: int
    footer_rows: int
    names: list[str]
    rows: np.ndarray
    notes: list[str]
    warnings: list[str]


class _Body:
    """What the rows of data look like, judged from a sample that stays clear of the top."""

    def __init__(self, grid: Grid, used: np.ndarray, missing: Collection[str]) -> None:
        self.grid, self.gaps = grid, {"", *missing}
        self.usual = float(np.quantile(grid.filled[used], 0.6, method="higher"))
        wide = used[grid.filled[used] > self.usual / 2]
        self.sampled = wide[min(_REACH, (len(wide) + 1) // 2) :]
        self.sampled = self.sampled[:: 1 + len(self.sampled) // 60]
        self.entries = [
            [cell for cell in column.take(self.sampled).to_pylist() if cell not in self.gaps]
            for column in grid.columns
        ]
        self.numeric = [sum(map(_is_value, cells)) > len(cells) / 2 for cells in self.entries]

    def words(self, row: Row) -> list[int]:
        """The columns in which the row has text that is neither a value nor a gap."""
        return [i for i, cell in enumerate(row) if cell not in self.gaps and not _is_value(cell)]

    def values(self, row: Row) -> list[int]:
        return [i for i, cell in enumerate(row) if _is_value(cell)]

    def count(self, row: Row, i: int) -> int:
        """How often the row's entry occurs in its column."""
        return pc.sum(pc.equal(self.grid.columns[i], row[i])).as_py()

    def is_level(self, row: Row, i: int) -> bool:
        """Whether the entry is a usual one in its column, and no header repeated from page to page."""
        return not self.numeric[i] and self.count(row, i) > 1

    @cached_property
    def repetitive(self) -> list[bool]:
        return [len(set(cells)) <= len(cells) / 2 for cells in self.entries]


def _is_value(cell: str) -> bool:
    return len(cell) < 50 and bool(_VALUE.fullmatch(cell))


def find_layout(
    grid: Grid, header_row: int | None, footer_rows: int | None, missing: Collection[str], what: str
) -> Layout:
    """Detect the header row and the footer rows, unless they are given."""
    used = np.flatnonzero(grid.filled)
    if not len(used):
        raise ODMGMError(f"{what} is empty. Choose a file that holds a table.")
    end = int(used[-1]) + 1
    body = _Body(grid, used, missing)
    notes: list[str] = []
    warnings: list[str] = []
    if header_row is None:
        header_row = _find_header(body, used, warnings)
    elif header_row and header_row - 1 not in used:
        raise ODMGMError(f"Row {header_row:,} of {what} is empty. Set the header row to the row of names.")

    rows = used[used >= header_row]
    if header_row:
        header = list(grid.rows([header_row - 1])[0])
        notes.append(f"Row {header_row:,} holds the column names.")
    else:
        header = [""] * len(grid.columns)
        rows = rows[np.argmax(grid.filled[rows] > min(1, body.usual - 2)) :]
        notes.append("No row holds column names, so the columns are numbered.")
    if len(above := used[used < (header_row - 1 if header_row else rows[0])]):
        notes.append(f"Left out {counted(len(above), 'row')} above the table: {_shown(grid, above)}.")

    if footer_rows is None:
        last = _last_row(body, rows)
        footer_rows = end - 1 - last if len(rows) else 0
    if len(below := rows[rows >= end - footer_rows]):
        notes.append(f"Left out {counted(footer_rows, 'footer row')}: {_shown(grid, below)}.")
    rows = rows[rows < end - footer_rows]
    if len(rows) and (blank := rows[-1] - rows[0] + 1 - len(rows)):
        notes.append(f"Skipped {counted(blank, 'empty row')}.")
    for reason, found in _intruders(body, header, rows).items():
        if len(found):
            notes.append(f"Left out {_numbered(found)}, as {reason}: {_shown(grid, found)}.")
            rows = np.setdiff1d(rows, found, assume_unique=True)
    if not len(rows):
        raise ODMGMError(f"{what} has no rows of data. Check the file, the header row and the footer rows.")

    width = int(grid.lengths[header_row - 1]) if header_row else int(np.median(grid.lengths[rows]))
    if header_row and _lacks_a_first_name(grid, rows, width):
        header, width = [ROW_NAME, *header[:-1]], width + 1
    _check_lengths(grid, rows, width, warnings, what)
    return Layout(header_row, footer_rows, [tidy_name(name) for name in header], rows, notes, warnings)


def _find_header(body: _Body, used: np.ndarray, warnings: list[str]) -> int:
    """The row with most words above columns of numbers, among the rows before the data get going."""
    grid = body.grid
    top = used[:_REACH]
    scores: dict[int, tuple[int, int]] = {}
    data_rows = 0
    for position, row in zip(top.tolist(), grid.rows(top), strict=True):
        comment = row[0].startswith("#") and grid.lengths[position] != np.median(grid.lengths[used])
        if grid.filled[position] <= body.usual / 2 or comment:
            continue
        words = body.words(row)
        over_numbers = sum(body.numeric[i] for i in words)
        is_data = len(body.values(row)) > over_numbers and grid.filled[position] >= 0.8 * body.usual
        # Without numbers to go by, only a fuller row can displace the first.
        named = over_numbers > sum(body.numeric) / 2 or not any(body.numeric)
        scores[position] = (named, int(grid.filled[position]) if named else 0)
        data_rows += is_data
        if data_rows == 3 or (is_data and max(scores.values())[0] and max(scores.values())[1] >= body.usual):
            break
    if not any(body.numeric):
        scores = {position: (1, min(filled, int(body.usual))) for position, (_, filled) in scores.items()}
    best = max(scores, key=scores.__getitem__, default=int(used[0]))
    row = grid.rows([best])[0]
    if not _is_header(body, row):
        warnings.append(
            f"Row {best + 1:,} looks like data, not like column names. If it holds names, set the header row."
        )
        return 0
    if len(body.values(row)) > len(body.words(row)):
        warnings.append(
            f"Row {best + 1:,} was taken for column names, though it holds numbers. "
            "If it is data, set the header row to 0."
        )
    return best + 1


def _is_header(body: _Body, row: Row) -> bool:
    """Each cell votes: is it like the entries under it?"""
    values, votes = body.values(row), 0.0
    for i in body.words(row):
        if body.numeric[i]:
            votes += 3 if row[i] not in body.entries[i] or len(values) == 0 else 0
        elif body.count(row, i) > max(1, len(body.grid.lengths) // 200):
            votes -= 1
        else:
            votes += body.repetitive[i]
    numbers = _rough_numbers([row[i] for i in values])
    steps = np.diff(numbers)
    if len(numbers) >= 3 and steps[0] != 0 and (steps == steps[0]).all() and (votes > 0 or len(numbers) > 3):
        return True  # years, wavelengths, or 0, 1, 2, 3
    for i, number in zip(values, numbers, strict=True):
        others = _rough_numbers(body.entries[i])
        others = others[np.isfinite(others)]
        unlike = len(others) > 5 and abs(number - np.median(others)) > 3 * np.ptp(others) > 0
        votes += 1 if unlike else -1
    return votes >= 0


def _rough_numbers(cells: Sequence[str]) -> np.ndarray:
    """Good enough to compare sizes, before the marks are known."""
    numbers = parse(pa.array([cell.replace(",", ".") for cell in cells], pa.string()))
    return np.where(np.abs(numbers) < 1e100, numbers, np.nan)


def _last_row(body: _Body, rows: np.ndarray) -> int:
    """The position of the last row of data: notes and summaries may follow it."""
    grid = body.grid
    tail = rows[1:][-_REACH:]
    breaks = np.flatnonzero(np.diff(rows) > 1)
    # A blank line sets a footer off, unless the data are full of blank lines too.
    late = breaks[breaks >= max(len(rows) - 30, len(rows) / 2)]
    apart = rows[late[0]] if len(late) and len(breaks) - len(late) < len(rows) / 20 else np.inf
    last = len(rows) - 1
    for position, row in zip(tail[::-1], grid.rows(tail[::-1]), strict=True):
        first = next(i for i, cell in enumerate(row) if cell)
        words = body.words(row)
        label = first in words and (body.numeric[first] or body.count(row, first) == 1)
        sparse = grid.filled[position] <= max(body.usual / 2, 1) < body.usual
        prose = label and (body.numeric[first] or _is_prose(row[first], body.entries[first]))
        cut_short = grid.lengths[position] < grid.lengths[rows[0]] and not body.values(row)
        if not (
            (label and _SUMMARY.fullmatch(row[first]) and not _names_a_row(body, row, first))
            or (prose and (sparse or cut_short) and len(body.values(row)) <= (position > apart))
            or (label and sparse and row[first].endswith(":"))
            or (position > apart and sparse and not any(body.is_level(row, i) for i in words))
            or (len(rows) > 5 and not words and _sums_up(body, row, rows[:last]))
        ):
            break
        last -= 1
    return int(rows[last]) if len(rows) else 0


def _names_a_row(body: _Body, row: Row, first: int) -> bool:
    """Whether a label such as "Max" or "SD" heads an ordinary row, to judge by its other text."""
    if "total" in row[first].casefold():
        return False
    others = [i for i in body.words(row) if i != first]
    among_codes = not body.numeric[first] and not body.repetitive[first] and len(row[first]) <= 3
    return any(body.is_level(row, i) for i in others) or (
        among_codes and all(len(cell) <= 10 and cell.isalpha() for cell in body.entries[first])
    )


def _is_prose(cell: str, entries: list[str]) -> bool:
    """Whether the cell reads as a remark, where the rest of its column does not."""
    length = Counter(len(entry.split()) for entry in entries).most_common(1)
    return len(cell.split()) > (length[0][0] if length else 1) or not cell[0].isalnum() or ":" in cell


def _sums_up(body: _Body, row: Row, above: np.ndarray) -> bool:
    """Whether a row without a label holds the sums or the means of its columns."""
    values = body.values(row)
    has_text = any(cells and not numeric for cells, numeric in zip(body.entries, body.numeric, strict=True))
    hits = 0
    for i, number in zip(values[:5], _rough_numbers([row[i] for i in values[:5]]), strict=True):
        numbers = parse(pc.replace_substring(body.grid.columns[i].take(above), ",", "."))
        numbers = numbers[np.abs(numbers) < 1e100]
        if np.count_nonzero(numbers) > 3 and np.ptp(numbers) > 0:
            is_sum = np.isclose(number, numbers.sum(), rtol=1e-4, atol=0) and number > numbers.max()
            is_mean = np.isclose(number, numbers.mean(), rtol=1e-6, atol=0) and number not in numbers
            hits += bool(is_sum or (is_mean and (has_text or len(values) > 1)))
    return hits > len(values[:5]) / 2


def _intruders(body: _Body, header: Row, rows: np.ndarray) -> dict[str, np.ndarray]:
    """The rows among the data that are none, by what they are."""
    grid = body.grid
    repeats = rows if any(header) else rows[:0]
    for column, name in zip(grid.columns, header, strict=True):
        repeats = repeats[pc.equal(column.take(repeats), name).to_numpy(zero_copy_only=False)]
    units = []
    if any(header) and len(rows) > 3:
        for position, row in zip(rows[:2], grid.rows(rows[:2]), strict=True):
            words = body.words(row)
            over_numbers = [i for i in words if body.numeric[i] and row[i] not in body.entries[i]]
            if body.values(row) or not over_numbers or any(body.is_level(row, i) for i in words):
                break
            units += [position] if position not in repeats else []
    first = grid.columns[0].take(rows)
    lone = (grid.filled[rows] == 1) | (grid.lengths[rows] < np.median(grid.lengths))
    comments = rows[matches(first, "#(?: .*)?") & lone] if body.usual > 1 else rows[:0]
    totals = rows[matches(first, r"(?i:.*\bsub-?total\b.*|.+ total|total(?: .+)?)")]
    # A group that is called "Total" has rows as full as any other.
    totals = totals[grid.filled[totals] < body.usual] if len(totals) < len(rows) / 5 else totals[:0]
    totals = totals[[not any(i and body.is_level(r, i) for i in body.words(r)) for r in grid.rows(totals)]]
    return {
        "repeats of the header": repeats,
        "units or descriptions": np.array(units, int),
        "comments": comments,
        "subtotals": totals,
    }


def _lacks_a_first_name(grid: Grid, rows: np.ndarray, width: int) -> bool:
    """R writes row names without a name above them, so that every row is one cell longer than the header."""
    return bool(
        (grid.lengths[rows] == width + 1).all()
        and is_filled(grid.columns[width].take(rows)).any()
        and len(pc.unique(grid.columns[0].take(rows))) == len(rows)
    )


def _check_lengths(grid: Grid, rows: np.ndarray, width: int, warnings: list[str], what: str) -> None:
    """A row of another length may have its entries under the wrong names."""
    usual = np.median(grid.lengths[rows])
    long = np.zeros(len(rows), bool)
    for column in grid.columns[width:]:
        long |= is_filled(column)[rows]
    if long.any():
        row = rows[long][0]
        raise ODMGMError(
            f"Row {row + 1:,} of {what} has {grid.lengths[row]:,} cells where the table has "
            f"{counted(width, 'column')}. Put quotes around entries that contain the separator, "
            "or set the separator or the header row."
        )
    if len(short := rows[grid.lengths[rows] < width]):
        warnings.append(
            f"Fewer cells than columns in {_numbered(short)}: the last columns were left empty. "
            "Check that no cell is lacking earlier in the row."
        )
    if len(padded := rows[grid.lengths[rows] > max(width, usual)]):
        warnings.append(
            f"More cells than columns in {_numbered(padded)}: the surplus is empty and was left out. "
            "Check that no entry there contains the separator."
        )


def _numbered(rows: np.ndarray) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {listing((rows + 1).tolist(), 5)}"


def _shown(grid: Grid, rows: np.ndarray) -> str:
    texts = [", ".join(filter(None, row)) for row in grid.rows(rows[:3])]
    return quoted(texts) if len(rows) <= 3 else f"{quoted(texts[:1])} and more"
