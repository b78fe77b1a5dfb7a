"""Where the table lies in a grid: its header, its rows, and the titles and footers around them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from odmgm_core.errors import ODMGMError, counted, listing
from odmgm_core.tables.body import REACH, Body, Row
from odmgm_core.tables.footer import last_row
from odmgm_core.tables.grid import Grid, is_filled, matches
from odmgm_core.tables.header import find_header
from odmgm_core.tables.names import ROW_NAME, quoted, tidy_name


@dataclass(frozen=True, eq=False)
class Layout:
    """`names` has one entry per column of the grid, and `rows` holds the positions of the data."""

    header_row: int
    footer_rows: int
    names: list[str]
    rows: np.ndarray
    notes: list[str]
    warnings: list[str]


def find_layout(
    grid: Grid, header_row: int | None, footer_rows: int | None, missing: Collection[str], what: str
) -> Layout:
    """Detect the header row and the footer rows, unless they are given."""
    if not grid.filled.any():
        raise ODMGMError(f"{what} is empty. Choose a file that holds a table.")
    body = Body(grid, missing)
    used, end = body.used, int(body.used[-1]) + 1
    notes: list[str] = []
    warnings: list[str] = []
    if header_row is None:
        header_row, doubt = find_header(body)
        warnings += [doubt] if doubt else []
    elif header_row and header_row - 1 not in used:
        raise ODMGMError(f"Row {header_row:,} of {what} is empty. Set the header row to the row of names.")

    rows = used[used >= header_row]
    if header_row:
        header = list(grid.rows([header_row - 1])[0])
        notes.append(f"Row {header_row:,} holds the column names.")
    else:
        header = [""] * len(grid.columns)
        titles = [_is_title(body, row) for row in grid.rows(rows[:REACH])]
        rows = rows[np.argmin(titles) :]
        notes.append("No row holds column names, so the columns are numbered.")
    if len(above := used[used < (header_row - 1 if header_row else rows[0])]):
        notes.append(f"Left out {counted(len(above), 'row')} above the table: {_shown(grid, above)}.")

    guessed = footer_rows is None
    if footer_rows is None:
        footer_rows = end - 1 - last_row(body, rows) if len(rows) else 0
    if len(below := rows[rows >= end - footer_rows]):
        note = f"Left out {counted(footer_rows, 'footer row')}: {_shown(grid, below)}."
        # An odd row of data, wrongly taken for a footer, may be the very outlier that is sought.
        if guessed and any(map(body.values, grid.rows(below))):
            warnings.append(f"{note} If that is data, set the footer rows to 0.")
        else:
            notes.append(note)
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
        warnings.append(
            "Every row has one cell more than the header, so the first was taken for a row name, as R writes "
            "them. Check that the names stand over the right columns."
        )
    warnings += [*_check_lengths(grid, rows, width, what), *_suspects(body, rows)]
    return Layout(header_row, footer_rows, [tidy_name(name) for name in header], rows, notes, warnings)


def _is_title(body: Body, row: Row) -> bool:
    """Whether the row holds a lone word of its own, rather than sparse data."""
    return sum(map(bool, row)) == len(body.words(row)) == 1 < body.usual and not body.has_level(row)


def _intruders(body: Body, header: Row, rows: np.ndarray) -> dict[str, np.ndarray]:
    """The rows among the data that are none, by what they are."""
    grid = body.grid
    repeats = rows if any(header) and body.usual > 1 else rows[:0]
    for column, name in zip(grid.columns, header, strict=True):
        repeats = repeats[pc.equal(column.take(repeats), name).to_numpy(zero_copy_only=False)]
    units = []
    for position, row in zip(rows[:2], grid.rows(rows[:2]), strict=True) if any(header) else ():
        over_numbers = [i for i in body.words(row) if body.numeric[i]]
        # A word that comes again, such as "n.d.", is an entry.
        if body.values(row) or body.has_level(row) or not any(body.count(row, i) == 1 for i in over_numbers):
            break
        # An ID beside a lone word is data too.
        if len(over_numbers) < len(body.words(row)) and not body.heads_numbers(row):
            break
        units.append(position)
    lone = (
        rows[(grid.filled[rows] == 1) | (grid.lengths[rows] != body.length)] if body.usual > 1 else rows[:0]
    )
    return {
        "a repeat of the header": repeats,
        "units or descriptions": np.array(units, int),
        "comment": lone[matches(grid.columns[0].take(lone), "#(?: .*)?")],
    }


def _suspects(body: Body, rows: np.ndarray) -> list[str]:
    """Warnings on the rows that may be no data, but could be."""
    grid, warnings = body.grid, []
    after_empty = rows[1:][np.diff(rows) > 1][-REACH:]
    for start in (row for row in after_empty for row in (row, row + 1) if row <= rows[-1]):
        if start in rows and body.heads_numbers(grid.rows([start])[0]):
            warnings.append(
                f"Row {start + 1:,} looks like the header of a second table, and was read as data. "
                "If it is one, set the footer rows to leave that table out."
            )
            break
    first = next(column for column in grid.columns if is_filled(column)[rows].any()).take(rows)
    totals = rows[matches(first, r"(?i:.*\bsub-?total\b.*|(?:.+ )?total|total .+)")]
    if 0 < len(totals) < len(rows) / 5:
        warnings.append(
            f"Kept {_numbered(totals)} as data: {_shown(grid, totals)}. Remove any total from the file."
        )
    return warnings


def _lacks_a_first_name(grid: Grid, rows: np.ndarray, width: int) -> bool:
    """R writes row names without a name above them, so that every row is one cell longer than the header."""
    return bool(
        (grid.lengths[rows] == width + 1).all()
        and is_filled(grid.columns[width].take(rows)).any()
        and len(pc.unique(grid.columns[0].take(rows))) == len(rows)
    )


def _check_lengths(grid: Grid, rows: np.ndarray, width: int, what: str) -> list[str]:
    """A row of another length may have its entries under the wrong names."""
    usual, warnings = np.median(grid.lengths[rows]), []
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
    last = next((i for i in reversed(range(width)) if is_filled(grid.columns[i]).any()), 0)
    if len(short := rows[grid.lengths[rows] <= last]):
        warnings.append(
            f"Fewer cells than columns in {_numbered(short)}: the last columns were left empty. "
            "Check that no cell is lacking earlier in the row."
        )
    if len(padded := rows[grid.lengths[rows] > max(width, usual)]):
        warnings.append(
            f"More cells than columns in {_numbered(padded)}: the surplus is empty and was left out. "
            "Check that no entry there contains the separator."
        )
    return warnings


def _numbered(rows: np.ndarray) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {listing((rows + 1).tolist(), 5)}"


def _shown(grid: Grid, rows: np.ndarray) -> str:
    texts = [", ".join(filter(None, row)) for row in grid.rows(rows[:3])]
    return quoted(texts) if len(rows) <= 3 else f"{quoted(texts[:1])} and more"
