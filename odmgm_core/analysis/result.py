"""The one object that pages, the command and the report all draw from."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from odmgm_core.analysis.class_tests import ClassTests

VERDICTS = ("plausible", "excluded", "too few rows", "untestable", "no data")
PLAUSIBLE, EXCLUDED, TOO_FEW, UNTESTABLE, NO_DATA = range(5)


def rows_needed(alpha: float) -> int:
    """The smallest reference whose calibrated p-value can reach alpha, for a case outside it."""
    return ceil(1 / alpha - 1 - 1e-9)


@dataclass(frozen=True, eq=False)
class Result:
    """Arrays are by tested class (first axis) and row (second axis)."""

    ids: np.ndarray
    labels: pd.Categorical
    """Each row's own class, if it is known."""
    has_data: np.ndarray
    classes: tuple[str, ...]
    tests: tuple[ClassTests, ...]
    p_iforest: np.ndarray
    """NaN until the baseline has run."""
    alpha: float
    null: str
    screening: bool = False
    """Whether a table with no classes is tested within itself."""
    p_adjusted: np.ndarray | None = None

    def stacked(self, field: str, rows: np.ndarray | None = None) -> np.ndarray:
        """A field of `ClassTests` for all classes: of every row, or of those at these positions."""
        values = [getattr(tests, field) for tests in self.tests]
        return np.array(values if rows is None else [of_class[rows] for of_class in values])

    @cached_property
    def p(self) -> np.ndarray:
        """The p-values that the verdicts rest on."""
        return self.stacked(f"p_{self.null}") if self.p_adjusted is None else self.p_adjusted

    @cached_property
    def can_reject(self) -> np.ndarray:
        """Where there are enough held-out rows for a ranked p-value to reach alpha."""
        return self.stacked("ranked_among") >= rows_needed(self.alpha)

    @cached_property
    def verdicts(self) -> np.ndarray:
        """Positions in `VERDICTS`."""
        verdicts = np.where(self.p <= self.alpha, EXCLUDED, PLAUSIBLE).astype(np.int8)
        if self.null == "calibrated":
            verdicts[~self.can_reject] = TOO_FEW
        verdicts[np.isnan(self.p)] = UNTESTABLE
        verdicts[:, ~self.has_data] = NO_DATA
        return verdicts

    @cached_property
    def judged(self) -> np.ndarray:
        """Which classes find any row plausible or excluded. Counts, rates and plots leave out the others."""
        return self.verdicts.min(axis=1) <= EXCLUDED

    @cached_property
    def decided(self) -> np.ndarray:
        """Which rows are plausible or excluded in each of the judged classes."""
        return (self.verdicts[self.judged] <= EXCLUDED).all(axis=0) & self.judged.any()

    @cached_property
    def plausible_in(self) -> np.ndarray:
        """In how many classes each row is plausible."""
        return (self.verdicts == PLAUSIBLE).sum(axis=0)

    def classes_where(self, which: np.ndarray) -> list[str]:
        return [name for name, chosen in zip(self.classes, which, strict=True) if chosen]

    def most_outlying(self) -> np.ndarray:
        """The positions of all rows, the one that fits its best class worst coming first."""
        # By p_model, since a calibrated p-value far in the tail tells only how large the class is.
        usable = self.judged if self.judged.any() else slice(None)
        best_p = np.fmax.reduce(self.stacked("p_model")[usable], axis=0)
        least_deviance = np.fmin.reduce(self.stacked("deviance")[usable], axis=0)
        return np.lexsort((-least_deviance, best_p, self.plausible_in > 0, ~self.decided))

    def long_table(self, rows: np.ndarray | None = None) -> pd.DataFrame:
        """One line per row and tested class, for the rows at these positions or for all."""
        chosen = np.arange(len(self.ids)) if rows is None else rows
        row, count = np.repeat(chosen, len(self.classes)), len(chosen)
        tested = np.tile(np.arange(len(self.classes)), count)
        verdicts = self.verdicts[tested, row]
        fallback = union_categoricals([tests.fallback[chosen] for tests in self.tests])
        table = {
            "row": self.ids[row],
            "own_class": self.labels[row],
            "tested_class": pd.Categorical.from_codes(tested, self.classes),
            **{
                field: self.stacked(field, chosen).T.ravel()
                for field in ("deviance", "p_model", "p_calibrated")
            },
            "p_iforest": self.p_iforest[tested, row],
            "verdict": pd.Categorical.from_codes(verdicts, VERDICTS),
            "rejected": pd.arrays.BooleanArray(verdicts == EXCLUDED, verdicts > EXCLUDED),
            "fallback": fallback[tested * count + np.repeat(np.arange(count), len(self.classes))],
        }
        if self.p_adjusted is not None:
            table["p_adjusted"] = self.p_adjusted[tested, row]
        return pd.DataFrame(table)
