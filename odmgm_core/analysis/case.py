"""One row's verdicts and the reasons for them, whether it comes from the table or from outside it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from odmgm_core.analysis.explanation import Explanation, explain
from odmgm_core.analysis.reasons import Wording
from odmgm_core.analysis.result import EXCLUDED, VERDICTS, Result
from odmgm_core.analysis.study import Study
from odmgm_core.tables.dataset import Dataset
from odmgm_core.tables.encoding import Rows

NO_SINGLE_REASON = "no single value stands out; it is the sum of small departures that excludes it"
_HELD_OUT = "under the graph learned without this row, which the calibrated test uses"


@dataclass(frozen=True, eq=False)
class Comparison:
    """A case beside what it is ranked against in one class, all made of just the terms that it has."""

    name: str
    deviance: float
    simulated: np.ndarray
    held_out: np.ndarray
    """Empty under the combined statistic, whose scores are not deviances."""
    ranked_at: float
    """What is ranked among `held_out`. For a class's own row it comes from the graph learned without it."""


@dataclass(frozen=True, eq=False)
class Case:
    """Row `position` of `data`, which `result` holds the tests of."""

    study: Study
    data: Dataset
    result: Result
    position: int
    typed: bool = False

    @property
    def id(self) -> str:
        return self.data.ids[self.position]

    @property
    def own_class(self) -> str | None:
        label = self.result.labels[self.position]
        return None if pd.isna(label) else label

    @cached_property
    def tested_classes(self) -> list[str]:
        """The classes that give it a deviance, plausible ones first, and then by how well they fit."""
        p, deviance = (
            self.result.stacked(field, np.array(self.position)) for field in ("p_model", "deviance")
        )
        order = np.lexsort((deviance, -p, self.result.verdicts[:, self.position]))
        return [self.result.classes[k] for k in order if not np.isnan(deviance[k])]

    @property
    def first_class(self) -> str | None:
        """The class to explain first: its own if that excludes it, else the one that fits it best."""
        if self.own_class in self.tested_classes and self.verdict(self.own_class) == "excluded":
            return self.own_class
        return next(iter(self.tested_classes), None)

    def verdict(self, name: str) -> str:
        return VERDICTS[self.result.verdicts[self.result.classes.index(name), self.position]]

    def values(self) -> pd.DataFrame:
        """Its values as text, before any transform."""
        row = [column.iloc[self.position] for _, column in self.data.frame.items()]
        texts = ["missing" if pd.isna(v) else v if isinstance(v, str) else f"{v:.10g}" for v in row]
        return pd.DataFrame({"variable": list(self.data.frame), "value": texts})

    def table(self) -> pd.DataFrame:
        """One line per class, the best fitting first."""
        table = self.result.long_table(np.array([self.position])).assign(
            class_size=self.result.stacked("size")
        )
        order = [
            *self.tested_classes,
            *(name for name in self.result.classes if name not in self.tested_classes),
        ]
        columns = [
            "tested_class",
            "verdict",
            "p_calibrated",
            "p_model",
            "p_adjusted",
            "deviance",
            "class_size",
            "fallback",
        ]
        return (
            table.iloc[[self.result.classes.index(name) for name in order]]
            .filter(columns)
            .reset_index(drop=True)
        )

    def explanation(self, name: str, *, fold: bool = False) -> Explanation:
        """`fold` explains the held-out deviance that a class's own row is ranked by."""
        study, row = self.study, self._row
        own = int(study.members(name)[: self.position].sum()) if self._is_member(name) else None

        def work_out() -> Explanation:
            reference, whole = study.reference(name), "the table" if study.screening else "this class"
            whole += " that the robust fit kept" * bool(reference.basis.strays.any())
            fitted = reference.fitted if own is None else reference.without(own, fold=fold)
            wording = Wording(study.project.transforms, whole, own is not None)
            return explain(
                fitted,
                row,
                wording,
                combined=reference.options.statistic == "combined",
            )

        levels = tuple(row.levels[v][row[v][0]] for v in row.discrete if v not in row.gaps)
        values = levels, tuple(row.gaps), row.matrix(row.continuous).tobytes()
        return study.remember(("explanation", study.fit_key(name), own, fold, values), work_out, 100_000)

    def reasons(self, name: str) -> list[str]:
        """The main reasons in words. An exclusion always has one."""
        found = self.explanation(name).main_reasons()
        if found or self.verdict(name) != "excluded":
            return found
        if self._is_member(name) and self.result.null == "calibrated":
            held_out = self.explanation(name, fold=True).main_reasons()
            found = [f"{_HELD_OUT}: {text}" for text in held_out[:1]] + held_out[1:]
        return found or [NO_SINGLE_REASON]

    def comparison(self, name: str) -> Comparison:
        reference, explanation = self.study.reference(name), self.explanation(name)
        pattern, held_out = explanation.present[:, None], np.empty(0)
        if reference.options.statistic == "deviance":
            held_out = reference.calibration.sums(pattern)[0]
        simulated, ranked_at = reference.null.sums(pattern)[0], explanation.deviance
        if self._is_member(name) and len(held_out):
            ranked_at = self.explanation(name, fold=True).deviance
        return Comparison(name, explanation.deviance, simulated, held_out[~np.isnan(held_out)], ranked_at)

    def _is_member(self, name: str) -> bool:
        return self.data is self.study.dataset and self.own_class == name

    @cached_property
    def _row(self) -> Rows:
        rows = self.study.rows if self.data is self.study.dataset else self.study.encode(self.data)
        return rows.take(np.array([self.position]))


def outlying_cases(study: Study, data: Dataset, result: Result, most: int) -> list[Case]:
    """The rows that fit no class, then those that their own class excludes, the worst first."""
    excluded = result.verdicts == EXCLUDED
    own = np.array([result.labels == name for name in result.classes])
    flagged = excluded.any(axis=0) & (result.plausible_in == 0) | (excluded & own).any(axis=0)
    order = result.most_outlying()
    return [Case(study, data, result, int(position)) for position in order[flagged[order]][:most]]
