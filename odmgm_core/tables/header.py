"""Finding the row of column names."""

import numpy as np

from odmgm_core.tables.body import REACH, Body, Row, rough_numbers


def find_header(body: Body) -> tuple[int, str]:
    """The header row counted from 1, or 0 for none, and a warning if there is room for doubt."""
    position = _candidate(body)
    row = body.grid.rows([position])[0]
    if not _is_header(body, row):
        return (
            0,
            f"Row {position + 1:,} looks like data, not like names. If it holds names, set the header row.",
        )
    if len(body.values(row)) >= max(len(body.words(row)), 1):
        return position + 1, (
            f"Row {position + 1:,} was taken for column names, though it holds numbers. "
            "If it is data, set the header row to 0."
        )
    return position + 1, ""


def _candidate(body: Body) -> int:
    """The fullest row of words above the numbers, before the data get going; else the first wide row."""
    grid, top = body.grid, body.used[:REACH]
    scores: dict[int, int] = {}
    data_rows = 0
    for position, row in zip(top.tolist(), grid.rows(top), strict=True):
        filled, ragged = int(grid.filled[position]), grid.lengths[position] != body.length
        # Row names have no name above them.
        filled += filled == body.usual - 1 and (not row[0] or (ragged and filled > 1))
        if filled <= body.usual / 2 or (row[0].startswith("#") and ragged):
            continue
        if not any(body.numeric):
            scores[position] = min(filled, body.usual)
        elif body.heads_numbers(row):
            scores[position] = filled
        else:
            scores[position] = 0
            data_rows += bool(body.values(row)) and filled >= 0.8 * body.usual
            if data_rows == 3 or (data_rows and max(scores.values()) >= body.usual):
                break
    return max(scores, key=scores.__getitem__, default=int(top[0]))


def _is_header(body: Body, row: Row) -> bool:
    """Each cell votes: is it unlike the entries under it?"""
    values, votes = body.values(row), 0
    for i in body.words(row):
        # A header may be repeated from page to page, but not every few rows.
        common = body.count(row, i) > max(1, len(body.used) // 20)
        if body.numeric[i]:
            votes += 0 if common and values else 3
        else:
            votes += -1 if common else body.repetitive[i] and row[i] not in body.entries[i]
    numbers = rough_numbers([row[i] for i in values])
    steps = np.diff(numbers)
    if len(numbers) >= 3 and steps[0] != 0 and (steps == steps[0]).all() and (votes > 0 or len(numbers) > 3):
        return True  # years, wavelengths, or 0, 1, 2, 3
    for i, number in zip(values, numbers, strict=True):
        others = rough_numbers(body.entries[i])
        others = others[~np.isnan(others)]
        unlike = len(others) > 5 and abs(number - np.median(others)) > 3 * np.ptp(others) > 0
        votes += 1 if unlike else -1
    return votes >= 0
