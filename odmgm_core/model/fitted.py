"""A graph fitted to a reference: one local model per variable, whose terms add up to the deviance."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.model.counts import Counts
from odmgm_core.model.fallbacks import Fallback
from odmgm_core.model.regression import LEAST_CELL_DF, Regression
from odmgm_core.tables.cells import groups, number_combinations
from odmgm_core.tables.encoding import Rows


@dataclass(frozen=True, eq=False)
class Terms:
    """Arrays by variable (first axis, in the order of the reference's columns) and row."""

    values: np.ndarray
    """NaN where the variable is missing or untestable."""
    fallbacks: np.ndarray

    @cached_property
    def present(self) -> np.ndarray:
        return ~np.isnan(self.values)

    @cached_property
    def deviance(self) -> np.ndarray:
        """The sum of each row's terms; NaN for a row that has none."""
        total = np.zeros(self.values.shape[1])
        for values, present in zip(self.values, self.present, strict=True):
            total += values if present.all() else np.where(present, values, 0)
        return np.where(self.present.any(axis=0), total, np.nan)


class Fitted:
    """Wherever `cases` is None, it stands for the reference's own rows, each left out of its own fit.

    `whole` is for calibration: the reference that the rows were held out of (see `Counts.terms`).
    """

    def __init__(self, reference: Rows, graph: MixedGraph, model: str, floors: Mapping[str, float]) -> None:
        self.reference, self.graph, self.model, self.floors = reference, graph, model, floors
        self.names = tuple(reference.columns)
        self._kept: dict[str, Counts | Regression] = {}

    def local(self, name: str, parents: Sequence[str] | None = None) -> Counts | Regression:
        """The model of a variable given its parents in the graph, or given other variables."""
        if parents is not None and tuple(parents) != self.graph.parents(name):
            return self._local(name, parents)  # Gaps ask for thousands of these, too many to keep.
        if name not in self._kept:
            self._kept[name] = self._local(name, self.graph.parents(name))
        return self._kept[name]

    def terms(self, cases: Rows | None, whole: Rows | None = None) -> Terms:
        """Each variable's term for each row, given the parents that the row has."""
        rows = self.reference if cases is None else cases
        values = np.full((len(self.names), len(rows)), np.nan)
        fallbacks = np.zeros(values.shape, np.uint8)
        for v, name in enumerate(self.names):
            family = (name, *self.graph.parents(name))
            if not any(member in rows.gaps for member in family):
                values[v], fallbacks[v] = self.term(name, family[1:], cases, whole)
                continue
            for parents, where in self.parent_patterns(
                name, dict(zip(family, rows.observed(family), strict=True))
            ):
                if cases is None:
                    values[v, where], fallbacks[v, where] = (
                        a[where] for a in self.term(name, parents, None, whole)
                    )
                else:
                    chosen = cases.select([name, *parents]).take(where)
                    values[v, where], fallbacks[v, where] = self.term(name, parents, chosen, whole)
                if parents != family[1:]:
                    fallbacks[v, where] |= Fallback.MISSING_PARENT.value
        return Terms(values, fallbacks)

    def term(
        self, name: str, parents: Sequence[str], cases: Rows | None, whole: Rows | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """One variable's terms and fall-backs given these parents; NaN for a row that lacks any of them."""
        local = self.local(name, parents)
        used = local.used if cases is None else cases.complete([name, *parents])
        if cases is not None and not used.all():
            cases = cases.select([name, *parents]).take(used)
        values, fallbacks = local.terms(cases, whole)
        if len(local.parents) < len(parents):
            fallbacks = fallbacks | Fallback.FEWER_PARENTS.value
        if used.all():
            return values, fallbacks
        spread = np.full(len(used), np.nan), np.zeros(len(used), np.uint8)
        spread[0][used], spread[1][used] = values, fallbacks
        return spread

    def parent_patterns(
        self, name: str, observed: Mapping[str, np.ndarray]
    ) -> Iterator[tuple[tuple[str, ...], np.ndarray]]:
        """Each set of parents that some rows have along with the variable, and where those rows are."""
        parents, has = self.graph.parents(name), np.flatnonzero(observed[name])
        pattern, example = number_combinations((observed[parent][has] for parent in parents), len(has))
        for number, where in groups(pattern):
            yield tuple(parent for parent in parents if observed[parent][has[example[number]]]), has[where]

    def draw(self, size: int, rng: np.random.Generator, *, cells_only: bool = False) -> Rows:
        """Rows drawn from the fitted model along the perfect numbering."""
        drawn = Rows(size, {}, self.reference.levels)
        for name in self.graph.numbering[: len(self.graph.discrete) if cells_only else None]:
            drawn = drawn.replace({name: self.local(name).draw(drawn, rng)})
        return drawn

    def _local(self, name: str, parents: Sequence[str]) -> Counts | Regression:
        rows, kept = self.reference, list(parents)
        if rows.gaps:
            # Where gaps leave next to no complete rows, the parent seen least often with the variable goes.
            enough = min(LEAST_CELL_DF + 1, rows.complete([name]).sum())
            while rows.complete([name, *kept]).sum() < enough:
                kept.remove(min(reversed(kept), key=lambda parent: rows.complete([name, parent]).sum()))
        if name in rows.levels:
            return Counts(rows, name, kept)
        return Regression(rows, name, kept, self.model, self.floors[name])
