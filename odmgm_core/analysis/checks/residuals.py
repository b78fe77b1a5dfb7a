"""One continuous variable's residuals, and its fit in each cell of its discrete parents."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

import numpy as np
import pandas as pd

from odmgm_core.model.fallbacks import Fallback, in_words
from odmgm_core.model.fitted import Fitted
from odmgm_core.model.least_squares import Prediction
from odmgm_core.model.regression import LEAST_CELL_DF, Regression

_MOST_LISTED_CELLS = 64
_THIN = Fallback.POOLED | Fallback.ALL_ROWS | Fallback.FEWER_PARENTS | Fallback.UNTESTABLE


@dataclass(frozen=True, eq=False)
class Cell:
    levels: tuple[str, ...]
    rows: np.ndarray
    """Positions among the variable's rows."""
    status: str
    """ "fitted", "thin" or "empty"."""
    fallback: str
    """What a case in this cell gets in place of the model's usual term."""
    r2: float = np.nan
    sd: float = np.nan
    """The residual standard deviation of the cell's own regression."""


class Residuals:
    def __init__(self, fitted: Fitted, name: str, transform: str) -> None:
        regression = fitted.local(name)
        assert isinstance(regression, Regression)
        self.name, self.regression, self.fitted, self.transform = name, regression, fitted, transform
        self.values = regression.rows[name]
        self.prediction: Prediction = regression.predict(regression.rows)

    @property
    def formula(self) -> str:
        return f"{self.name} ~ {' + '.join(self.regression.continuous) or '1'}"

    @cached_property
    def standardised(self) -> np.ndarray:
        """Each residual over its own standard error; NaN for a row that the fit passes through."""
        slack = 1 - self.prediction.leverage
        return self.prediction.residual / np.sqrt(
            self.prediction.variance * np.where(slack > 1e-8, slack, np.nan)
        )

    @property
    def thin_share(self) -> float:
        """The share of the rows whose own test rests on a fall-back for want of rows."""
        return float((self.regression.left_out.fallback & _THIN.value != 0).mean())

    @cached_property
    def cells(self) -> list[Cell]:
        """The occupied cells, largest first, then the empty ones if the cells are few enough to list."""
        regression, rows = self.regression, self.regression.rows
        occupied = sorted(map(self._cell, regression.members), key=lambda cell: -len(cell.rows))
        levels = [rows.levels[parent] for parent in regression.discrete]
        if not occupied or prod(map(len, levels)) > _MOST_LISTED_CELLS:
            return occupied
        taken = {cell.levels for cell in occupied}
        empty = [cell for cell in product(*levels) if cell not in taken]
        codes = {
            parent: np.array([levels[k].index(cell[k]) for cell in empty], np.intp)
            for k, parent in enumerate(regression.discrete)
        }
        flags = regression.predict(rows.take(np.zeros(len(empty), np.intp)).replace(codes)).fallback
        none = np.empty(0, np.intp)
        return occupied + [
            Cell(cell, none, "empty", in_words(flag)) for cell, flag in zip(empty, flags, strict=True)
        ]

    def cell_name(self, cell: Cell) -> str:
        pairs = zip(self.regression.discrete, cell.levels, strict=True)
        return ", ".join(f"{parent} = {level}" for parent, level in pairs) or "all rows"

    def table(self) -> pd.DataFrame:
        """One line per cell. Skewness and excess kurtosis are those of the standardised residuals."""
        lines = []
        for cell in self.cells:
            z = self.standardised[cell.rows]
            shape = skewness_and_kurtosis(z[~np.isnan(z)]) if cell.status == "fitted" else (np.nan, np.nan)
            lines.append(
                (self.cell_name(cell), len(cell.rows), cell.r2, cell.sd, *shape, cell.status, cell.fallback)
            )
        return pd.DataFrame(
            lines, columns=["cell", "n", "r2", "sd", "skewness", "kurtosis", "status", "fallback"]
        )

    def _cell(self, number: int) -> Cell:
        regression, where = self.regression, self.regression.members[number]
        levels = tuple(regression.rows.levels[p][regression.rows[p][where[0]]] for p in regression.discrete)
        fallback = in_words(self.prediction.fallback[where[0]])
        if len(where) <= LEAST_CELL_DF or (fit := regression.cell_fit(number)).df < LEAST_CELL_DF:
            return Cell(levels, where, "thin", fallback)
        r2 = max(1 - fit.sse / fit.total, 0) if regression.continuous and fit.total > 0 else np.nan
        return Cell(levels, where, "fitted", fallback, r2, float(np.sqrt(fit.sse / fit.df)))


def skewness_and_kurtosis(values: np.ndarray) -> tuple[float, float]:
    """NaN for values that do not vary, where SciPy would warn."""
    if len(values) < 3 or values.std() < 1e-6:
        return np.nan, np.nan
    z = (values - values.mean()) / values.std()
    return float((z**3).mean()), float((z**4).mean() - 3)
