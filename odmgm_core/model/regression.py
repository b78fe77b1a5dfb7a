"""The local model of a continuous variable: its regression on its parents, with the fall-backs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from odmgm_core.model.fallbacks import Fallback
from odmgm_core.model.least_squares import LeastSquares, Prediction
from odmgm_core.tables.cells import Cells, groups
from odmgm_core.tables.encoding import Rows

MODELS = ("inhomogeneous", "homogeneous", "main-effects")
LEAST_CELL_DF = 5
"""A cell with fewer degrees of freedom borrows the variance of all cells."""


@dataclass(frozen=True, eq=False)
class _Option:
    """A fit that could serve the rows at `where`, with their predictors and groups."""

    fit: LeastSquares
    where: np.ndarray
    x: np.ndarray
    group: np.ndarray
    fallback: Fallback = Fallback.NONE
    least_df: int = 1


class Regression:
    """`name` on its parents, fitted on the reference rows that have them all. Fits are made on first use."""

    def __init__(self, reference: Rows, name: str, parents: Sequence[str], model: str, floor: float) -> None:
        self.name, self.parents, self._model, self._floor = name, tuple(parents), model, floor
        self.discrete = tuple(parent for parent in parents if parent in reference.levels)
        self.continuous = tuple(parent for parent in parents if parent not in reference.levels)
        self.used = reference.complete([name, *parents])
        self.rows = reference.select([name, *parents]).take(self.used)
        self.cells = Cells(self.rows, self.discrete)
        self.members = dict(groups(self.cells.of_rows))
        self._cell_fits: dict[int, LeastSquares] = {}
        self._plain_fits: dict[int, LeastSquares] = {}

    def terms(self, cases: Rows | None, whole: Rows | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The term and fall-back of each case; for None, of each used row with itself left out."""
        prediction = self.left_out if cases is None else self.predict(cases)
        return prediction.term, prediction.fallback

    def predict(self, cases: Rows) -> Prediction:
        """Each case under the first fit that has the degrees of freedom for it."""
        result, waiting = Prediction.empty(len(cases)), np.ones(len(cases), bool)
        for option in self._options(cases, self.cells.find(cases), waiting):
            if option.fit.df >= option.least_df:
                found = option.fit.predict(option.x, cases[self.name][option.where], option.group)
                result.put(option.where, found, option.fallback.value)
                waiting[option.where] = False
        return result

    @cached_property
    def left_out(self) -> Prediction:
        """`predict` for each used row, as if the reference did not hold it."""
        size, cell = len(self.rows), self.cells.of_rows
        result, waiting = Prediction.empty(size), np.ones(size, bool)
        # Without itself, a row that is alone in its cell finds that cell empty.
        for option in self._options(
            self.rows, np.where(self.cells.sizes[cell] > 1, cell, -1), waiting, left_out=True
        ):
            fit, where = option.fit, option.where
            if fit.df < option.least_df:
                continue
            within = where if fit.rows == size else np.arange(fit.rows)
            fragile = fit.fragile()[within]
            for row in where[fragile]:
                others = self.rows.take(np.arange(size) != row)
                refit = Regression(others, self.name, self.parents, self._model, self._floor)
                result.put(np.array([row]), refit.predict(self.rows.take(np.array([row]))))
            waiting[where[fragile]] = False
            if fit.df > option.least_df:
                result.put(where[~fragile], fit.leave_one_out(within[~fragile]), option.fallback.value)
                waiting[where] = False
        return result

    def null_terms(self, drawn: Rows, rng: np.random.Generator) -> np.ndarray:
        """A draw of −weight · log Beta(df/2, 1/2) for each drawn cell, taken as a reference row."""
        own, cell = self.left_out, self.cells.find(drawn)
        example = [members[0] for members in self.members.values()]
        df, rows = np.append(own.df[example], np.nan)[cell], np.append(own.rows[example], np.nan)[cell]
        if (unknown := np.isnan(df)).any():
            # Gaps can empty a drawn cell, and two rows have none to spare: take what a case would get.
            zeros = dict.fromkeys((self.name, *self.continuous), np.zeros(len(drawn)))
            outside = self.predict(drawn.replace(zeros).take(unknown))
            df[unknown], rows[unknown] = outside.df, outside.rows
        return (rows + 1) * np.log1p(rng.standard_t(np.nan_to_num(df, nan=1)) ** 2 / df)

    def draw(self, drawn: Rows, rng: np.random.Generator) -> np.ndarray:
        """A value for each row, given its parents."""
        at_zero = self.predict(drawn.replace({self.name: np.zeros(len(drawn))}))
        return np.sqrt(at_zero.variance) * rng.standard_normal(len(drawn)) - at_zero.residual

    def cell_fit(self, cell: int) -> LeastSquares:
        """The regression within one cell."""
        if cell not in self._cell_fits:
            rows = self.rows.select([self.name, *self.continuous]).take(self.members[cell])
            self._cell_fits[cell] = self._fit(rows.matrix(self.continuous), rows)
        return self._cell_fits[cell]

    def _options(
        self, cases: Rows, cell: np.ndarray, waiting: np.ndarray, left_out: bool = False
    ) -> Iterator[_Option]:
        """The fits in order of preference, each for the cases that the caller leaves `waiting`."""
        if not len(self.rows):
            return
        x, one_group = cases.matrix(self.continuous), np.zeros(len(cases), np.intp)
        if self.discrete and self._model == "inhomogeneous":
            for number, where in groups(cell):
                if number >= 0 and self.cells.sizes[number] > LEAST_CELL_DF:
                    fit = self.cell_fit(number)
                    yield _Option(
                        fit, where, x.take(where, 1), one_group[: len(where)], least_df=LEAST_CELL_DF
                    )
        if self.discrete and self._model == "main-effects":
            dummies = self._dummies(cases)
            # Without itself, a row that is alone in a level leaves that level's effect unknown.
            lone = dummies[dummies.sum(axis=1) == 1].any(axis=0) if left_out else False
            if len(where := np.flatnonzero(self._estimable(dummies) & np.logical_not(lone))):
                yield _Option(
                    self._additive_fit, where, np.vstack([dummies[1:], x])[:, where], one_group[where]
                )
        elif self.discrete and len(where := np.flatnonzero(waiting & (cell >= 0))):
            fallback = Fallback.POOLED if self._model == "inhomogeneous" else Fallback.NONE
            yield _Option(self._pooled_fit, where, x[:, where], cell[where], fallback)
        fallback = Fallback.ALL_ROWS if self.discrete else Fallback.NONE
        for kept in range(len(self.continuous), -1, -1):
            if not len(where := np.flatnonzero(waiting)):
                return
            if kept not in self._plain_fits:
                self._plain_fits[kept] = self._fit(self.rows.matrix(self.continuous[:kept]), self.rows)
            yield _Option(self._plain_fits[kept], where, x[:kept].take(where, 1), one_group[where], fallback)
            fallback |= Fallback.FEWER_PARENTS

    def _fit(self, x: np.ndarray, rows: Rows) -> LeastSquares:
        return LeastSquares(x, rows[self.name], np.zeros(len(rows), np.intp), self._floor)

    @cached_property
    def _pooled_fit(self) -> LeastSquares:
        x = self.rows.matrix(self.continuous)
        return LeastSquares(x, self.rows[self.name], self.cells.of_rows, self._floor)

    @cached_property
    def _additive_fit(self) -> LeastSquares:
        return self._fit(
            np.vstack([self._dummies(self.rows)[1:], self.rows.matrix(self.continuous)]), self.rows
        )

    def _dummies(self, rows: Rows) -> np.ndarray:
        """A constant, then an indicator of each level of each discrete parent."""
        levels = [rows[name] == np.unique(self.rows[name])[:, None] for name in self.discrete]
        return np.vstack([np.ones(len(rows)), *levels])

    def _estimable(self, dummies: np.ndarray) -> np.ndarray:
        """Whether the reference determines the sum of these effects. For a new level it does not."""
        design = self._dummies(self.rows.take(np.array([rows[0] for rows in self.members.values()])))
        projection = np.linalg.pinv(design.T, rtol=1e-9) @ design.T
        return np.abs(projection @ dummies - dummies).max(axis=0) < 1e-6
