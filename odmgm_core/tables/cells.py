"""Grouping rows by their cell: their combination of levels on some discrete variables."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from odmgm_core.tables.encoding import Rows


class Cells:
    """Numbers the cells that occur in some rows from 0, in the order of their levels."""

    def __init__(self, rows: Rows, names: Sequence[str]) -> None:
        """The rows must have no gaps in the named variables."""
        self.names = tuple(names)
        self._steps: list[tuple[int, np.ndarray]] = []
        cell, count = np.zeros(len(rows), np.intp), min(len(rows), 1)
        for name in names:
            # Each step looks up (cell so far, level). Its last row and column hold -1: did not occur.
            width = len(rows.levels[name]) + 1
            key = cell * width + rows[name]
            lookup = np.full((count + 1) * width, -1, np.intp)
            lookup[key] = 0
            occupied = np.flatnonzero(lookup == 0)
            count = len(occupied)
            lookup[occupied] = np.arange(count)
            cell = lookup.take(key)
            self._steps.append((width, lookup))
        self.of_rows = cell
        self.sizes = np.bincount(cell, minlength=count)

    def __len__(self) -> int:
        return len(self.sizes)

    def find(self, rows: Rows) -> np.ndarray:
        """The cell of each of these other rows, or -1 where it is not one of ours."""
        cell = np.full(len(rows), 0 if len(self) else -1, np.intp)
        for name, (width, lookup) in zip(self.names, self._steps, strict=True):
            codes = rows[name]
            if len(rows.levels[name]) >= width:
                codes = np.minimum(codes, width - 1)
            cell *= width
            cell += codes
            cell = lookup.take(cell)
        return cell


def number_combinations(columns: Iterable[np.ndarray], size: int) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct rows of some columns of small integers (from -1 up) or booleans.

    Returns each row's number, and the position of one row with each number.
    """
    key, bound = np.zeros(size, np.int64), 1
    for column in columns:
        width = int(column.max(initial=0)) + 2
        if bound * width >= 2**62:
            key, bound = np.unique(key, return_inverse=True)[1], size
        key, bound = key * width + column + 1, bound * width
    if bound <= 4 * size + 64:
        occupied = np.zeros(bound, bool)
        occupied[key] = True
        number = (np.cumsum(occupied) - 1)[key]
    else:
        number = np.unique(key, return_inverse=True)[1]
    example = np.empty(number.max(initial=-1) + 1, np.intp)
    example[number] = np.arange(size)
    return number, example


def sorted_by(group: np.ndarray) -> np.ndarray:
    """The stable order of group numbers. NumPy sorts 16-bit integers in linear time."""
    small = group.max(initial=0) < 2**15
    return np.argsort(group.astype(np.int16) if small else group, kind="stable")


def groups(group: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each group number that occurs (from -1 up), with the positions of its rows."""
    order = sorted_by(group)
    start = 0
    for number, end in enumerate(np.cumsum(np.bincount(group + 1)).tolist(), start=-1):
        if end > start:
            yield number, order[start:end]
        start = end
