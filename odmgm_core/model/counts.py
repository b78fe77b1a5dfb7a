"""The local model of a discrete variable: a table of counts by cell of its parents."""

from collections.abc import Sequence

import numpy as np
from scipy.special import xlogy

from odmgm_core.model.fallbacks import Fallback
from odmgm_core.model.simulation import draw_levels
from odmgm_core.tables.cells import Cells
from odmgm_core.tables.encoding import Rows


class Counts:
    """Counts of `name` by cell, on the reference rows that have it and its parents."""

    def __init__(self, reference: Rows, name: str, parents: Sequence[str]) -> None:
        self.name, self.parents = name, tuple(parents)
        self.used = reference.complete([name, *parents])
        rows = self._rows = reference.select([name, *parents]).take(self.used)
        self._cells = Cells(rows, parents)
        # The last row and column stay zero, for cells and levels that the reference lacks.
        shape = (len(self._cells) + 1, len(rows.levels[name]) + 1)
        self._own = self._cells.of_rows * shape[1] + rows[name]
        self._table = np.bincount(self._own, minlength=shape[0] * shape[1]).reshape(shape)
        self._by_level = np.bincount(reference[name][reference.complete([name])], minlength=shape[1])
        self._term_tables: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        self.level_count = int((self._by_level > 0).sum())

    def terms(self, cases: Rows | None, whole: Rows | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The term and fall-back of each case; for None, of each used row with itself left out.

        The term of a zero count grows with the size of the cell. So a held-out row with one is scored at the
        size that its cell has in the `whole` reference, or no such row would ever rank with a new case.
        """
        entries, left_out = (self._own, 1) if cases is None else (self._entries(cases), 0)
        terms, flags = self._lookup(entries, left_out)
        if whole is not None and (zero := (self._table.ravel()[entries] == left_out) & (terms > 0)).any():
            rows = (self._rows if cases is None else cases).select(self.parents).take(zero)
            terms[zero] = -2 * _h(Counts(whole, self.name, self.parents).counts(rows).sum(axis=1) + 1)
        return terms, flags

    def null_terms(self, drawn: Rows, rng: np.random.Generator) -> np.ndarray:
        """The terms of drawn cells, each taken as one of the reference's rows."""
        return self._lookup(self._entries(drawn), left_out=1)[0]

    def counts(self, cases: Rows) -> np.ndarray:
        """The count of each level (second axis) in each case's cell."""
        return self._table[self._cells.find(cases), :-1]

    def draw(self, drawn: Rows, rng: np.random.Generator) -> np.ndarray:
        """A level for each row, given its parents. A cell that gaps have emptied uses the margin."""
        bounds = np.cumsum(np.vstack([self._table[:-1], self._by_level])[:, :-1], axis=1).T
        return draw_levels(bounds.take(self._cells.find(drawn), axis=1), rng.random(len(drawn)))

    def _entries(self, cases: Rows) -> np.ndarray:
        width = self._table.shape[1]
        entries, codes = self._cells.find(cases) * width, cases[self.name]
        entries += np.minimum(codes, width - 1) if len(cases.levels[self.name]) >= width else codes
        return entries

    def _lookup(self, entries: np.ndarray, left_out: int) -> tuple[np.ndarray, np.ndarray]:
        if left_out not in self._term_tables:
            self._term_tables[left_out] = self._term_table(left_out)
        terms, flags = self._term_tables[left_out]
        return terms.take(entries), flags.take(entries)

    def _term_table(self, left_out: int) -> tuple[np.ndarray, np.ndarray]:
        joint = np.maximum(self._table - left_out, 0)
        cell = np.maximum(self._table.sum(axis=1, keepdims=True) - left_out, 0)
        # 2 [H(count of parents and level + 1) − H(count of parents + 1)]
        terms = 2 * (_h(joint + 1) - _h(cell + 1))
        flags = np.zeros(terms.shape, np.uint8)
        flags[:, self._by_level <= left_out] = Fallback.NEW_LEVEL.value
        if self._by_level.sum() <= left_out:
            terms[:], flags[:] = np.nan, Fallback.UNTESTABLE.value
        return terms, flags


def _h(x: np.ndarray) -> np.ndarray:
    return xlogy(x - 1, x - 1) - xlogy(x, x)
