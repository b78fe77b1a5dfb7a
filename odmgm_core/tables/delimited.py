"""Delimited text to a grid of cells."""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.csv

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits
from odmgm_core.tables.grid import Grid, trimmed

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE = 500_000
_SAMPLE_LINES = 200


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
            scores[separator] = (count / len(rows) + share) / 2 + 0.02 * min(width, 5)
        if separator == "," and separator in scores:
            # Decimal commas and commas in names can be as regular as a separator, but seldom the reverse.
            lines = ["".join(cell.strip() for cell in row) for row in rows if len(row) == width]
            outranked = any(all(rival in line for line in lines) for rival in scores if rival != ",")
            scores[","] += -0.5 if outranked else 0.001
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
    lines = text[:_SAMPLE].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    start = _tidied("\n".join(lines), separator)
    rows: list[list[str]] = []
    try:
        for row in csv.reader(io.StringIO(start), delimiter=separator):
            if any(cell.strip() for cell in row) and not re.match(r"#(?: |$)", separator.join(row)):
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
        edge = re.escape(separator) + r"\n"
        return re.sub(rf'(?<=[{edge}]) +(?="[^"{edge}]|""[{edge}])', "", text)
    return text


def split(text: str, separator: str, what: str) -> tuple[Grid, list[str]]:
    """The cells of the text, and any warning. Rows may differ in length."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    width, _ = _usual_width(_sample(text, separator))
    lines = text.count("\n")
    # Rows far down may be longer than those sampled.
    average = 1 + text.count(separator) // lines if separator != " " and '"' not in text else 1
    limits.check_shape(lines - limits.SPARE_ROWS, max(width, average), what)
    if separator == " " and (first := re.match(r"# (.*)\n(?!#)", text)) and len(first[1].split()) == width:
        text = text[2:]  # NumPy writes its header as a comment
    # A quote in a comment line opens nothing.
    comments = re.match(r"(?:#[^\n]*\n)*+", text)
    if comments and comments[0].count('"') % 2:
        text = comments[0].replace('"', "'") + text[comments.end() :]
    text = _tidied(text, separator)
    warnings = _check_quotes(text, separator, width, what)
    try:
        return _parse(text, separator, width, what), warnings
    except pa.ArrowException as error:
        raise ODMGMError(
            f"{what} has a line or a cell that is too long to be part of a table. Check the separator."
        ) from error


def _check_quotes(text: str, separator: str, width: int, what: str) -> list[str]:
    """A stray quote swallows the rows after it. Refuse one that is never closed; warn if two pair up."""
    edge = re.escape(separator) + r"\n"
    within_lines = rf'(?:[^"]++|(?<=[^{edge}])"|"(?:[^"\n]++|"")*+")*+'
    across_lines = rf'("(?:[^"]++|"")*+"(?= *[{edge}]))?'
    warnings: list[str] = []
    for match in re.finditer(within_lines + across_lines, text):
        if match[1] is None and match.end() < len(text):
            line = text.count("\n", 0, match.end()) + 1
            raise ODMGMError(
                f"{what} has a quotation mark in line {line:,} that is never closed. Remove it or close it."
            )
        if match[1] and not warnings and match[1].count(separator) >= max(width - 1, 1):
            line = text.count("\n", 0, match.start(1)) + 1
            warnings.append(
                f"A quotation mark in line {line:,} opens an entry that spans several lines. "
                "If those lines are rows of their own, remove the marks."
            )
    return warnings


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
