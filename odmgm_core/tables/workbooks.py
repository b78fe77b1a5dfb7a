"""A sheet of a workbook as a grid of cells."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from odmgm_core.errors import ODMGMError
from odmgm_core.tables import limits
from odmgm_core.tables.grid import Grid, trimmed
from odmgm_core.tables.isolation import unpack
from odmgm_core.tables.names import require


@dataclass(frozen=True, eq=False)
class _Sheet:
    name: str
    visible: bool
    shape: tuple[int, int]
    rows: list[list[Any]]
    merged: list[tuple[tuple[int, int], tuple[int, int]]]

    def likeness(self) -> tuple[bool, int]:
        """How much of a table the sheet is: its rows times its distinct column names."""
        names = max((len({c for c in row if c and isinstance(c, str)}) for row in self.rows[:30]), default=0)
        rows = sum(len(row) - row.count("") > 1 for row in self.rows)
        # A sheet past the limits comes without rows. It is refused rather than passed over.
        size = rows * max(names, 1) + bool(self.rows) if self.rows else self.shape[0] * self.shape[1]
        return self.visible and size > 0, size


def read_sheet(content: bytes, sheet: str | None, what: str) -> tuple[Grid, str, tuple[str, ...]]:
    """The cells of the sheet, its name, and the names of all sheets. By default, the most table-like one."""
    size = len(content)
    if content.startswith(b"PK"):
        members = limits.open_archive(content, what).infolist()
        if not any(m.filename.lower().startswith("xl") or m.filename == "content.xml" for m in members):
            raise ODMGMError(f"{what} is a zip archive but no workbook. Unpack it and choose the table.")
        # XML is wordy: a byte of it stands for far less than a byte of the binary formats.
        size = sum(member.file_size for member in members) // 5
    sheets = {found[0]: _Sheet(*found) for found in unpack("workbook", (content, sheet), size, what)}
    if not sheets:
        raise ODMGMError(f"{what} has no sheet of cells. Choose a file that holds a table.")
    if sheet is None:
        sheet = max(sheets.values(), key=_Sheet.likeness).name
    require(sheet, list(sheets), what, "sheet")
    chosen = sheets[sheet]
    limits.check_shape(chosen.shape[0] - limits.SPARE_ROWS, chosen.shape[1], what)
    if chosen.shape[0] and not chosen.rows:
        limits.check_shape(*chosen.shape, what)
    return _grid(chosen), sheet, tuple(sheets)


def _grid(sheet: _Sheet) -> Grid:
    cells = [list(column) for column in zip(*sheet.rows, strict=True)]
    # Text merged down a column holds for each of its rows. A number does not: it was measured once.
    for (top, left), (bottom, right) in sheet.merged:
        if left == right < len(cells) and top < len(sheet.rows) and isinstance(cells[left][top], str):
            count = len(cells[left][top : bottom + 1])
            cells[left][top : top + count] = [cells[left][top]] * count
    return Grid(
        [trimmed(pa.array([_text(cell) for cell in column], pa.string())) for column in cells],
        np.full(len(sheet.rows), len(cells)),
        [np.array([type(cell) in (int, float) for cell in column]) for column in cells],
    )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return str(cell).upper() if isinstance(cell, bool) else str(cell)
