"""The cells of a text file or a sheet, before anything is known about header, footer or types."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

# Spaces of every width, and the invisible marks that pasted text and joined files leave behind.
_PADDING = " \t\r\n\v\f\x1a\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed text, column by column. Empty rows keep their place, so that positions are the file's."""

    columns: list[pa.Array]
    lengths: np.ndarray
    """How many cells each row has in the file, empty or not."""
    stored: list[np.ndarray] | None = None
    """In a sheet, the cells that are true numbers. Their text has a decimal point."""

    @cached_property
    def filled(self) -> np.ndarray:
        """How many cells of each row are not empty."""
        return sum((is_filled(column) for column in self.columns), np.zeros(len(self.lengths), int))

    def rows(self, which: np.ndarray | list[int]) -> list[tuple[str, ...]]:
        positions = pa.array(which, pa.int64())
        return list(zip(*(column.take(positions).to_pylist() for column in self.columns), strict=True))


def trimmed(texts: pa.Array) -> pa.Array:
    return pc.utf8_trim(texts, _PADDING)


def is_filled(texts: pa.Array) -> np.ndarray:
    return pc.binary_length(texts).to_numpy() > 0


def matches(texts: pa.Array, pattern: str) -> np.ndarray:
    """Which texts match the pattern from end to end. A gap does not."""
    found = pc.match_substring_regex(texts, f"^(?:{pattern})$")
    return found.fill_null(False).to_numpy(zero_copy_only=False)
