"""A file to a table, with notes on how it was read."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from odmgm_core.errors import ODMGMError, counted, listing
from odmgm_core.tables import delimited, limits
from odmgm_core.tables.decoding import decode, detect_encoding
from odmgm_core.tables.grid import Grid, is_filled, matches
from odmgm_core.tables.layout import find_layout
from odmgm_core.tables.marks import MARK_NAMES, detect_marks
from odmgm_core.tables.names import ROW_NAME, quoted, suggests_id, tidy_name, unique
from odmgm_core.tables.numbers import parse
from odmgm_core.tables.read_options import DEFAULT_MISSING, ReadOptions, check_options
from odmgm_core.tables.typed_files import RawColumn, apply_labels, read_labelled, read_parquet
from odmgm_core.tables.workbooks import read_sheet


@dataclass(frozen=True, eq=False)
class Table:
    """A file as it was read. Reading `content` with `options` gives `frame` again.

    A column of `frame` is float64 if all its entries are numbers, categorical if the file says so, and else
    text. `marks` holds the decimal and thousands marks of the numbers among that text. `warnings` repeats
    those of the `notes` that tell of a doubtful reading.
    """

    name: str
    content: bytes = field(repr=False)
    digest: str
    frame: pd.DataFrame = field(repr=False)
    options: ReadOptions
    sheets: tuple[str, ...]
    notes: tuple[str, ...]
    marks: tuple[str, str]
    warnings: tuple[str, ...] = ()


@dataclass
class _Reading:
    """What one reading has settled so far."""

    what: str
    asked: ReadOptions
    missing: tuple[str, ...]
    resolved: ReadOptions = field(default_factory=ReadOptions)
    sheets: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    gaps: Counter[str] = field(default_factory=Counter)


def read_table(
    source: str | Path | bytes,
    *,
    name: str | None = None,
    options: ReadOptions | None = None,
) -> Table:
    """Read delimited text, a workbook, or an SPSS, Stata or Parquet file. The content tells which it is.

    >>> read_table(b"sex;height\\nf;1,68\\nm;NA\\n").frame
      sex  height
    0   f    1.68
    1   m     NaN
    """
    options = options or ReadOptions()
    check_options(options)
    name = name or ("table" if isinstance(source, bytes) else Path(source).name)
    missing = DEFAULT_MISSING if options.missing is None else options.missing
    reading = _Reading(quoted([name]), options, tuple(dict.fromkeys(marker.strip() for marker in missing)))
    content = source if isinstance(source, bytes) else load(Path(source))
    limits.check_bytes(len(content), reading.what)
    columns, stored = _raw_columns(content, reading)
    frame, marks = _frame(columns, stored, reading)
    return Table(
        name=name,
        content=content,
        digest=hashlib.sha256(content).hexdigest(),
        frame=frame,
        options=replace(reading.resolved, missing=reading.missing),
        sheets=reading.sheets,
        notes=(*reading.notes, *reading.warnings),
        marks=marks,
        warnings=tuple(reading.warnings),
    )


def load(path: Path) -> bytes:
    """The file's bytes, unless it is over the limit."""
    what = quoted([path.name or path])
    try:
        limits.check_bytes(path.stat().st_size, what)
        with path.open("rb") as file:
            return file.read(limits.MAX_BYTES + 1)  # a pipe tells no size
    except OSError as error:
        raise ODMGMError(f"{what} cannot be read: {error.strerror}. Check the path.") from error


def _format(content: bytes, what: str) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "workbook"
    if content.startswith((b"$FL2", b"$FL3")):
        return "SPSS"
    # Before Stata 13 a file began with its version, its byte order and a 1.
    old_stata = content[1:3] in (b"\1\1", b"\2\1") and 102 <= content[0] <= 115
    if old_stata or content.startswith(b"<stata_dta>"):
        return "Stata"
    if content.startswith(b"PAR1") and (content.endswith(b"PAR1") or b"\0" in content[:200]):
        return "Parquet"
    if content.startswith((b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf")):
        raise ODMGMError(f"{what} is compressed. Unpack it and choose the table.")
    start = content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    if start.startswith((b"<?xml", b"<!doctype", b"<html", b"<table", b"%pdf", b"{\\rtf", b'{"', b"[{")):
        raise ODMGMError(f"{what} is a web page, a document, XML or JSON. Save the table as CSV or xlsx.")
    return "text"


def _raw_columns(content: bytes, reading: _Reading) -> tuple[list[RawColumn], list[np.ndarray] | None]:
    """The columns under their names and, for a sheet, which of their cells are true numbers."""
    what, asked = reading.what, reading.asked
    match kind := _format(content, what):
        case "text":
            return _cut(_text_grid(content, reading), reading)
        case "workbook":
            grid, sheet, reading.sheets = read_sheet(content, asked.sheet, what)
            reading.resolved = ReadOptions(sheet=sheet)
            reading.notes.append(f"Read the sheet {quoted([sheet])}.")
            if others := [other for other in reading.sheets if other != sheet]:
                reading.notes.append(f"The workbook also has {quoted(others)}.")
                reading.what = f"sheet {quoted([sheet])} of {what}"
            return _cut(grid, reading)
        case "Parquet":
            columns = read_parquet(content, what)
        case _:
            columns = read_labelled(content, kind, asked.encoding, what)
            reading.resolved = ReadOptions(encoding=asked.encoding)
    reading.notes.append(f"Read as {kind}.")
    if not columns or not len(columns[0].values):
        raise ODMGMError(f"{what} has no rows of data. Choose a file that holds a table.")
    return columns, None


def _text_grid(content: bytes, reading: _Reading) -> Grid:
    asked = reading.asked
    limits.check_lines(content, reading.what)
    encoding, certain = (asked.encoding, True) if asked.encoding else detect_encoding(content)
    text = decode(content, encoding, reading.what)
    separator = asked.separator or delimited.detect_separator(text)
    reading.resolved = ReadOptions(encoding=encoding, separator=separator)
    separators = delimited.SEPARATORS.get(separator, quoted([separator]))
    reading.notes.append(f"Read as {encoding} text, separated by {separators}.")
    if not certain:
        reading.warnings.append(
            f"The file does not state its encoding, and {encoding} is a guess. "
            "If accented letters look wrong, set the encoding."
        )
    grid, warnings = delimited.split(text, separator, reading.what)
    reading.warnings += warnings
    return grid


def _cut(grid: Grid, reading: _Reading) -> tuple[list[RawColumn], list[np.ndarray] | None]:
    """The table's own cells. A column with neither a name nor an entry is none of them."""
    asked = reading.asked
    layout = find_layout(grid, asked.header_row, asked.footer_rows, reading.missing, reading.what)
    reading.resolved = replace(reading.resolved, header_row=layout.header_row, footer_rows=layout.footer_rows)
    reading.notes += layout.notes
    reading.warnings += layout.warnings
    rows = layout.rows
    unbroken = rows[-1] - rows[0] == len(rows) - 1
    cells = [column[rows[0] : rows[-1] + 1] if unbroken else column.take(rows) for column in grid.columns]
    kept = [i for i, name in enumerate(layout.names) if name or is_filled(cells[i]).any()]
    if dropped := len(cells) - len(kept):
        reading.notes.append(f"Skipped {counted(dropped, 'column')} with neither a name nor an entry.")
    first = kept[0]
    row_names = layout.header_row and not layout.names[first] and len(pc.unique(cells[first])) == len(rows)
    columns = [RawColumn(ROW_NAME if row_names and i == first else layout.names[i], cells[i]) for i in kept]
    return columns, grid.stored and [grid.stored[i][rows] for i in kept]


def _frame(
    columns: list[RawColumn], stored: list[np.ndarray] | None, reading: _Reading
) -> tuple[pd.DataFrame, tuple[str, str]]:
    limits.check_shape(len(columns[0].values), len(columns), reading.what)
    given = [tidy_name(column.name) or f"column {i}" for i, column in enumerate(columns, 1)]
    names = unique(given)
    if renamed := [new for old, new in zip(given, names, strict=True) if old != new]:
        reading.notes.append(f"Numbered the columns whose names repeat: {quoted(renamed)}.")
    values = [_without_markers(column.values, reading) for column in columns]
    written = {
        name: texts.filter(~stored[i]) if stored else texts
        for i, (name, texts) in enumerate(zip(names, values, strict=True))
        if pa.types.is_string(texts.type)
    }
    marks = _marks(written, reading)
    frame, labelled = {}, []
    for i, (name, column) in enumerate(zip(names, columns, strict=True)):
        if stored and marks[0] != ".":
            values[i] = pc.if_else(stored[i], pc.replace_substring(values[i], ".", marks[0]), values[i])
        series = _series(name, values[i], marks, reading)
        if column.labels:
            unlabelled = series
            series, warning = apply_labels(name, series, column.labels)
            reading.warnings += [warning] if warning else []
            labelled += [name] if series is not unlabelled else []
        elif column.categorical and series.dtype != float:
            series = series.astype("category")
        frame[name] = series
    if labelled:
        reading.notes.append(f"Used the value labels of {quoted(labelled)}.")
    if gaps := [(marker, count) for marker, count in reading.gaps.most_common() if count]:
        counts = (f"{n:,} × {quoted([m])}" if m else counted(n, "empty cell") for m, n in gaps)
        reading.notes.append(f"Read as gaps: {listing(counts, 20)}.")
    return pd.DataFrame(frame, copy=False), marks


def _marks(written: dict[str, pa.Array], reading: _Reading) -> tuple[str, str]:
    asked = reading.asked
    marks = detect_marks(written.items(), asked.decimal, asked.thousands, reading.resolved.separator)
    reading.warnings += [marks.warning] if marks.warning else []
    typed = reading.resolved.header_row is None
    if not typed or (marks.decimal, marks.thousands) != (".", "") or asked.decimal or asked.thousands == "":
        reading.resolved = replace(reading.resolved, decimal=marks.decimal, thousands=marks.thousands)
    if marks.decimal != ".":
        reading.notes.append("Numbers have a decimal comma.")
    if marks.thousands:
        reading.notes.append(f"The {MARK_NAMES[marks.thousands]} parts thousands in numbers.")
    return marks.decimal, marks.thousands


def _without_markers(values: pa.Array, reading: _Reading) -> pa.Array:
    """The column with gaps in place of the missing markers, which are counted."""
    if not pa.types.is_string(values.type):
        reading.gaps[""] += int(np.isnan(values.to_numpy(zero_copy_only=False)).sum())
        return values
    reading.gaps[""] += values.null_count
    marked = pc.is_in(values, pa.array(["", *reading.missing]))
    if not marked.true_count:
        return values
    reading.gaps.update({c["values"]: c["counts"] for c in values.filter(marked).value_counts().to_pylist()})
    return pc.if_else(marked, None, values)


def _series(name: str, values: pa.Array, marks: tuple[str, str], reading: _Reading) -> pd.Series:
    """Numbers if all entries are numbers and none would lose by it, else text."""
    is_text = pa.types.is_string(values.type)
    numbers = parse(values, *marks) if is_text else np.array(values)
    # The marker -999 also stands for -999.0.
    for marker in reading.missing:
        if marker[-1:].isdigit():
            as_written, as_plain = (parse(pa.array([marker]), *m)[0] for m in (marks, (".", "")))
            if (marked := numbers == (as_plain if np.isnan(as_written) else as_written)).any():
                reading.gaps[marker] += int(marked.sum())
                numbers[marked], values = np.nan, pc.if_else(marked, None, values)
    if is_text and (np.isnan(numbers).sum() > values.null_count or _are_codes(name, values)):
        return pd.Series(pd.array(values, dtype="str"))
    return pd.Series(numbers, copy=False)


def _are_codes(name: str, texts: pa.Array) -> bool:
    """Whether the digits matter as written, as those of 007, of a barcode, or of the ID 12.10 do."""
    if suggests_id(name):
        return not matches(texts.drop_null(), r"0|-?[1-9][0-9]{0,14}").all()
    longest = pc.max(pc.binary_length(texts)).as_py() or 0
    if longest < 2:
        return False
    suspect = pc.or_(pc.starts_with(texts, "0"), pc.greater(pc.binary_length(texts), 15))
    return bool(matches(texts.filter(suspect), "0[0-9]+|[0-9]{16,}").any())
