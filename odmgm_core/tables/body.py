"""What the rows of data in a grid look like: the yardstick for telling headers and footers from them."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from odmgm_core.tables.columns import DATE
from odmgm_core.tables.grid import Grid
from odmgm_core.tables.numbers import ANY_NUMBER, BOUND, parse

Row = Sequence[str]

# How many rows at either end of a file are searched for a header or a footer.
REACH = 100
_VALUE = re.compile(rf"[$€£]?(?:{ANY_NUMBER})(?: ?%)?|{BOUND}|{DATE}")


class Body:
    """Judged from a sample that stays clear of the top. A value is a number or a date; other text is a word.

    `used` holds the positions of the rows that are not empty, and `usual` how many cells a row of data fills.
    """

    def __init__(self, grid: Grid, missing: Collection[str]) -> None:
        self.grid, self.gaps = grid, {"", *missing}
        self.used = np.flatnonzero(grid.filled)
        filled = grid.filled[self.used]
        # Weighted by cells, so that many lines of title do not outvote a short table.
        self.usual = int(np.quantile(filled, 0.5, weights=filled, method="inverted_cdf"))
        self.length = np.median(grid.lengths[self.used[filled >= self.usual]])
        wide = self.used[filled > self.usual / 2]
        rows = wide if len(wide) > 1 else self.used
        rows = rows[min(REACH, (len(rows) + 2) // 3) :]
        rows = rows[:: 1 + len(rows) // 60]
        self.entries = [
            [cell for cell in column.take(rows).to_pylist() if cell not in self.gaps]
            for column in grid.columns
        ]
        self.numeric = [sum(map(_is_value, cells)) > len(cells) / 2 for cells in self.entries]
        self.repetitive = [len(set(cells)) <= len(cells) / 2 for cells in self.entries]

    def words(self, row: Row) -> list[int]:
        return [i for i, cell in enumerate(row) if cell not in self.gaps and not _is_value(cell)]

    def values(self, row: Row) -> list[int]:
        return [i for i, cell in enumerate(row) if _is_value(cell)]

    def count(self, row: Row, i: int) -> int:
        """How often the row's entry occurs in its column."""
        return pc.equal(self.grid.columns[i], row[i]).true_count

    def has_level(self, row: Row) -> bool:
        """Whether the row shares a word with other rows, in a column of words."""
        return any(not self.numeric[i] and self.count(row, i) > 1 for i in self.words(row))

    def heads_numbers(self, row: Row) -> bool:
        """Whether the row has words in most columns of numbers, as a header does."""
        return sum(self.numeric[i] for i in self.words(row)) > sum(self.numeric) / 2


def _is_value(cell: str) -> bool:
    return len(cell) < 50 and bool(_VALUE.fullmatch(cell))


def rough_numbers(cells: Sequence[str] | pa.Array) -> np.ndarray:
    """Good enough to compare sizes, before the decimal mark is known."""
    texts = cells if isinstance(cells, pa.Array) else pa.array(cells, pa.string())
    numbers = parse(pc.replace_substring(texts, ",", "."))
    return np.where(np.abs(numbers) < 1e100, numbers, np.nan)
