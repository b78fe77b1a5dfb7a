"""Delimited text to a grid of cells."""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits
from odmgm_core.tables.grid import Grid, matches, trimmed

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE = 500_000


def detect_separator(text: str) -> str:
    """The separator that gives most rows the same number of cells."""
    if declared := _DECLARED.match(text):
        return declared[1]
    scores = {}
    for separator in SEPARATORS:
        rows = _sample(text, separator)
        width, count = _usual_width(rows)
        share = sum(len(row) > 1 for row in rows) / max(len(rows), 1)
        if width > 1 and share >= 0.3:
            # Decimal commas and commas in names can be as regular as the separator, but not the reverse.
            cells = [cell for row in rows[-20:] for cell in row]
            rivals = "\t;|" if separator == "," else "\t;|," if separator == " " else ""
            split_badly = any(sum(rival in cell for cell in cells) > len(cells) / 2 for rival in rivals)
            regularity = (count / len(rows) + share) / 2
            scores[separator] = regularity - 0.2 * split_badly + 0.02 * min(width, 5)
    if " " in scores and (len(scores) > 1 or not _spaces_separate(text)):
        scores[" "] -= 0.5 if len(scores) > 1 else 2
    if scores.keys() <= {",", " "} and re.match(r"[^,\n]+\n(?:[-+]?\d+(?:,\d+)?\n|\n)+$", text[:_SAMPLE]):
        return ";"  # one column of numbers with decimal commas
    best = max(scores, key=scores.__getitem__, default=",")
    return best if scores.get(best, 0) > 0 else ","


def _spaces_separate(text: str) -> bool:
    """False for a single column whose entries have several words."""
    rows = _sample(text, " ")
    width, count = _usual_width(rows)
    return count >= 0.8 * len(rows) and len(rows[0]) > 1 and (width > 2 or bool(re.search(r"\d", text[:999])))


def _sample(text: str, separator: str) -> list[list[str]]:
    start = _tidied(text[:_SAMPLE], separator)
    rows: list[list[str]] = []
    try:
        for row in islice(csv.reader(io.StringIO(start), delimiter=separator), 300):
            if any(cell.strip() for cell in row) and not (row[0].startswith("#") and len(row[0]) > 1):
                rows.append(row)
    except csv.Error:
        pass  # an endless cell: the rows before it will do
    return rows


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """The number of cells in the rows that hold most of the cells, and how many rows have it."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths.items(), key=lambda item: (item[1], item[0]), default=(1, len(rows)))


def _tidied(text: str, separator: str) -> str:
    """The text without the padding that would hide an opening quote or count as cells."""
    if separator == " ":
        return re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]{2,}|\t", " ", text))
    if ' "' in text:
        return re.sub(rf'({re.escape(separator)}|\n) +"', r'\1"', text)
    return text


def split(text: str, separator: str, what: str) -> Grid:
    """The cells of the text. Rows may differ in length."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    width, _ = _usual_width(_sample(text, separator))
    limits.check_shape(text.count("\n") - limits.SPARE_ROWS, width, what)
    # A quote in a comment line opens nothing.
    comments = re.match(r"(?:#[^\n]*\n)*+", text)
    if comments and comments[0].count('"') % 2:
        text = comments[0].replace('"', "'") + text[comments.end() :]
    text = _tidied(text, separator)
    _check_quotes(text, separator, what)
    try:
        return _parse(text, separator, width, what)
    except pa.ArrowException as error:
        raise ODMGMError(
            f"{what} has a line or a cell that is too long to be part of a table. Check the separator."
        ) from error


def _check_quotes(text: str, separator: str, what: str) -> None:
    """Refuse a stray quote, which would swallow the rows after it."""
    if '"' not in text:
        return
    edge = re.escape(separator) + r"\n"
    sound = rf'(?:[^"]++|(?<=[^{edge}])"|"(?:[^"\n]++|"")*+"|"(?:[^"]++|"")*+"(?= *[{edge}]))*+'
    if (match := re.match(sound, text)) and match.end() < len(text):
        line = text.count("\n", 0, match.end()) + 1
        raise ODMGMError(
            f"{what} has a quotation mark in line {line:,} that is never closed. Remove it or close it."
        )


def swallowed_rows(grid: Grid, text: str, separator: str) -> np.ndarray:
    """The rows with a quoted cell that holds what could be a row of its own, as two ditto marks leave."""
    found = np.zeros(len(grid.lengths), bool)
    if len(found) < text.count("\n"):
        for column in grid.columns:
            separators = pc.count_substring(column, separator).to_numpy()
            found |= matches(column, "(?s:.*\n.*)") & (separators >= np.maximum(grid.lengths - 1, 1))
    return np.flatnonzero(found)


def _parse(text: str, separator: str, width: int, what: str) -> Grid:
    """Arrow reads rows of one length at a time: first the usual length, then each of the others."""
    others: dict[int, dict[int, str]] = defaultdict(dict)

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        others[row.actual_columns][row.number - 1] = row.text
        return "skip"

    parts = [_read(text, separator, width, set_aside)]
    moved = np.array([position for rows in others.values() for position in rows], int)
    size, widest = len(parts[0]) + len(moved), max([width, *others])
    limits.check_shape(size - limits.SPARE_ROWS, widest, what)
    parts += [_read("\n".join(rows.values()) + "\n", separator, n) for n, rows in others.items()]
    lengths = np.repeat([part.num_columns for part in parts], [len(part) for part in parts])
    order = np.argsort(np.concatenate([np.delete(np.arange(size), moved), moved]))
    table = pa.concat_tables(parts, promote_options="default")
    columns = (column.combine_chunks().fill_null("") for column in table.columns)
    return Grid([trimmed(column.take(order) if others else column) for column in columns], lengths[order])


def _read(text: str, separator: str, width: int, on_other_length: Callable | None = None) -> pa.Table:
    names = [str(i) for i in range(width)]
    return pyarrow.csv.read_csv(
        pa.BufferReader(text.encode()),
        # Rows are numbered only when there are no threads.
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**23),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=on_other_length,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    )
