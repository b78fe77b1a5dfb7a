"""Runs as a process of its own: unpacks a workbook, an SPSS file or a Stata file into plain values.

Their libraries are native code, which a damaged file can crash or drive to claim all memory. The request
comes on standard input and the answer leaves on standard output, so nothing touches the disk. Nothing of
the package is imported here, which keeps the start short.
"""

import contextlib
import io
import pickle
import sys
from typing import Any


def workbook(content: bytes, sheet: str | None, limits: tuple[int, int, int]) -> list[tuple[Any, ...]]:
    """Per sheet: name, whether visible, shape, and rows and merged ranges if wanted and within the limits."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        shape, rows, merged = (0, 0), [], None
        if sheet in (None, about.name):
            cells = book.get_sheet_by_name(about.name)
            shape = (cells.end[0] + 1, cells.end[1] + 1) if cells.end else shape
            if _fits(*shape, limits):
                rows, merged = cells.to_python(skip_empty_area=False), cells.merged_cell_ranges
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, shape, rows, merged or []))
    return sheets


def labelled(content: bytes, kind: str, encoding: str | None, limits: tuple[int, int, int]) -> tuple:
    """The shape, the columns if within the limits, their value labels and their storage types."""
    import pyreadstat

    read: Any = pyreadstat.read_sav if kind == "SPSS" else pyreadstat.read_dta
    _, about = read(io.BytesIO(content), metadataonly=True, encoding=encoding, output_format="dict")
    shape, columns = (about.number_rows or 0, about.number_columns), {}
    if _fits(*shape, limits):
        columns, about = read(io.BytesIO(content), encoding=encoding, output_format="dict")
    columns = {name: list(values) for name, values in columns.items()}
    return shape, columns, about.variable_value_labels, about.readstat_variable_types


def _fits(rows: int, columns: int, limits: tuple[int, int, int]) -> bool:
    return rows <= limits[0] and columns <= limits[1] and rows * columns <= limits[2]


def main() -> None:
    job, memory, arguments = pickle.load(sys.stdin.buffer)
    if sys.platform != "win32":
        import resource

        # A core dump would put the user's data on the disk.
        for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, memory)):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(limit, (value, value))
    answer = workbook(*arguments) if job == "workbook" else labelled(*arguments)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
