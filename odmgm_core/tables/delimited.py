"""Delimited text to a grid of cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits
from odmgm_core.tables.grid import Grid, trimmed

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
    limits.check_shape(text.count("\n") - limits.SPARE_ROWS, 1, what)
    width, _ = _usual_width(_sample(text, separator))
    limits.check_shape(text.count("\n") - limits.SPARE_ROWS, width, what)
    # An apostrophe or quote in a comment line opens nothing.
    comments = re.match(r"(?:#[^\n]*\n)*+", text)
    if comments and '"' in comments[0] and comments[0].count('"') % 2:
        text = comments[0].replace('"', "'") + text[comments.end() :]
    text = _tidied(text, separator)
    _check_quotes(text, separator, what)
    try:
        return _parse(text, separator, width, what)
    except (pa.ArrowException, csv.Error) as error:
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


def _parse(text: str, separator: str, width: int, what: str) -> Grid:
    """Arrow reads the rows of the usual width quickly; the rest are read one by one and put back."""
    odd: dict[int, str] = {}
    widest = width

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        nonlocal widest
        odd[row.number - 1], widest = row.text, max(widest, row.actual_columns)
        return "skip"

    names = [str(i) for i in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(text.encode()),
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**23),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
    )
    size = len(table) + len(odd)
    limits.check_shape(size - limits.SPARE_ROWS, widest, what)
    columns = [column.combine_chunks() for column in table.columns]
    lengths = np.full(size, width)
    if odd:
        rows = list(csv.reader(odd.values(), delimiter=separator))
        lengths[list(odd)] = [len(row) for row in rows]
        order = np.argsort(np.concatenate([np.delete(np.arange(size), list(odd)), list(odd)]))
        columns += [pa.repeat("", len(table))] * (widest - width)
        for i, column in enumerate(columns):
            rest = pa.array([row[i] if i < len(row) else "" for row in rows], pa.string())
            columns[i] = pa.concat_arrays([column, rest]).take(order)
    return Grid([trimmed(column) for column in columns], lengths)
