"""All the checks of one class, each made on first use."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from odmgm_core.analysis.checks.findings import LEAST_ROWS, Finding, rank_findings
from odmgm_core.analysis.checks.level import Level, check_level
from odmgm_core.analysis.checks.residuals import Cell, Residuals
from odmgm_core.analysis.project import ALL_ROWS
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.workbench import Progress
from odmgm_core.errors import counted, listing, percent
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.model.basis import UntestableError
from odmgm_core.model.reference import Reference

_COLUMNS = ["tested_class", "variable", "cell", "n", "r2", "sd", "skewness", "kurtosis", "status", "fallback"]


class ClassChecks:
    def __init__(self, reference: Reference, transforms: Mapping[str, str]) -> None:
        self.reference, self._transforms = reference, transforms

    @cached_property
    def residuals(self) -> dict[str, Residuals]:
        return {
            name: Residuals(self.reference.fitted, name, self._transforms.get(name, "none"))
            for name in self.reference.rows.continuous
        }

    @cached_property
    def findings(self) -> list[Finding]:
        return rank_findings(list(self.residuals.values()))

    @cached_property
    def level(self) -> Level | None:
        return check_level(self.reference)

    @cached_property
    def variances(self) -> pd.DataFrame:
        """For each variable with several cells: the range of their SDs, and BIC under either model."""
        rows, floors, lines = self.reference.rows, self.reference.fitted.floors, []
        separate, pooled = (EdgeScores(rows, floors, pooled=choice) for choice in (False, True))
        for name, residuals in self.residuals.items():
            if len(residuals.regression.cells) > 1:
                sds = [cell.sd for cell in residuals.cells if cell.status == "fitted"] or [np.nan]
                bic = [
                    scores.regression_score(name, residuals.regression.parents)
                    for scores in (separate, pooled)
                ]
                lines.append((name, len(residuals.regression.cells), min(sds), max(sds), bic[1] - bic[0]))
        return pd.DataFrame(lines, columns=["variable", "cells", "least SD", "greatest SD", "BIC difference"])

    def upshot(self) -> str:
        if not self.residuals:
            return "All variables are discrete, so there is no Gaussian assumption to check."
        few = [name for name, residuals in self.residuals.items() if len(residuals.values) < LEAST_ROWS]
        sentences = [f"Too few values to check the shape of {listing(few, 4)}."] if few else []
        if count := len(self.findings):
            sentences.insert(
                0,
                f"{count} things need a look, the most serious first."
                if count > 1
                else "One thing needs a look.",
            )
        elif checked := len(self.residuals) - len(few):
            small = " With so few rows, only a gross fault would show." * (len(self.reference.rows) < 50)
            sentences.insert(0, f"Nothing stands out in {counted(checked, 'continuous variable')}.{small}")
        return " ".join(sentences)

    def model_upshot(self) -> str:
        """Which model BIC prefers. A positive difference is in favour of the inhomogeneous one."""
        if self.variances.empty:
            return (
                "No measurement has more than one cell, "
                "so the homogeneous and inhomogeneous models are the same."
            )
        difference = self.variances["BIC difference"].sum()
        better = "inhomogeneous" if difference > 0 else "homogeneous"
        return f"On this graph, BIC prefers the {better} model, by {abs(difference):,.1f}."

    def r2_tables(self) -> dict[tuple[str, ...], pd.DataFrame]:
        """As in the paper, in words: for each set of discrete parents, its regressions by its cells."""
        tables: dict[tuple[str, ...], dict[str, dict[str, str]]] = defaultdict(dict)
        for name in self.reference.fitted.graph.numbering:
            if residuals := self.residuals.get(name):
                cells = sorted(residuals.cells, key=lambda cell: (cell.status == "empty", cell.levels))
                tables[residuals.regression.discrete][residuals.formula] = {
                    f"({', '.join(cell.levels)})" if cell.levels else "all rows": _r2_entry(cell)
                    for cell in cells
                }
        return {
            parents: pd.DataFrame(list(lines.values()), pd.Index(list(lines), name="regression"))
            .fillna("empty")
            .reset_index()
            for parents, lines in tables.items()
        }


def class_checks(study: Study, name: str) -> ClassChecks:
    """Raises `UntestableError` for a class that has no model."""
    return study.remember(
        ("checks", study.fit_key(name)),
        lambda: ClassChecks(study.reference(name), study.project.transforms),
        study.fit_bytes(name),
    )


def all_checks(study: Study, progress: Progress | None = None) -> dict[str, ClassChecks]:
    """The checks of each class that has a model, with their findings worked out."""
    checked = {}
    for done, name in enumerate(study.classes):
        if progress:
            progress("Checking assumptions", done / len(study.classes))
        try:
            checked[name] = class_checks(study, name)
        except UntestableError:
            continue
        _ = checked[name].findings
    return checked


def screening_sentence(study: Study, result: Result) -> str:
    """How many exclusions to expect by chance in a screened table, and the measured false-alarm rate."""
    level = class_checks(study, ALL_ROWS).level if result.judged.any() else None
    if level is None or result.null != "model":
        return ""
    rate = level.observed(np.array([result.alpha]))[0][0]
    if result.p_adjusted is None:
        chance = (
            f"about {counted(round(result.alpha * result.decided.sum()), 'row')} would be excluded by "
            "chance alone"
        )
    else:
        chance = f"at most about {percent(result.alpha)} of these are false alarms"
    return (
        f"If the model holds, {chance}. Measured on held-out rows, "
        f"the paper's null excludes {percent(rate, 2)} at a "
        f"nominal {percent(result.alpha)}; any excess is true outliers, "
        f"or a model that fits badly.{level.proviso}"
    )


def checks_table(checked: dict[str, ClassChecks]) -> pd.DataFrame:
    """One line per class, continuous variable and cell."""
    tables = [
        residuals.table().assign(
            tested_class=name,
            variable=variable,
            regression=residuals.formula,
            findings="; ".join(finding.kind for finding in checks.findings if finding.variable == variable),
        )
        for name, checks in checked.items()
        for variable, residuals in checks.residuals.items()
        if residuals.cells
    ]
    return (pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()).reindex(
        columns=[*_COLUMNS, "regression", "findings"]
    )


def _r2_entry(cell: Cell) -> str:
    if cell.status == "fitted":
        return f"{'no R²' if np.isnan(cell.r2) else format(cell.r2, '.3f')} (n = {len(cell.rows):,})"
    marked = "empty" if cell.status == "empty" else f"thin (n = {len(cell.rows):,})"
    return (
        f"{marked}: {cell.fallback.replace('thin cell, ', '').replace('empty cell, ', '')}"
        if cell.fallback
        else marked
    )
