"""What a test starts from, before any edit: the rows that count as reference, and their graphs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from odmgm_core.errors import ODMGMError, counted
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.graphs.search import learn_graph
from odmgm_core.model.calibration import assign_folds
from odmgm_core.model.fitted import Fitted
from odmgm_core.model.null import Null
from odmgm_core.model.options import DRAWS, Options
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.precision import spread

_CORE_SHARE = 0.75
_STRAY_P = 0.001
_ROUNDS = 5
_MEASUREMENTS_OF_A_COPY = 4
_COPY_SHARE = 0.1


class UntestableError(ODMGMError):
    """A reference that shows no variation to compare a case with."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self.size = size

    def __str__(self) -> str:
        cause = (
            f"its {self.size:,} rows are identical"
            if self.size > 1
            else f"it has {counted(self.size, 'row')}"
        )
        return f"The reference is untestable: {cause}. It needs rows that differ."


@dataclass(frozen=True, eq=False)
class Basis:
    kept: np.ndarray
    """Which rows are the reference: those with any data, less the strays."""
    strays: np.ndarray
    """Which rows the robust fit set aside."""
    graph: MixedGraph
    fold_graphs: tuple[MixedGraph, ...]
    """The graph learned without each fold; none for a supplied graph."""


def check_testable(rows: Rows) -> None:
    if not any(rows.varies(name) for name in rows.columns):
        raise UntestableError(int(rows.has_data().sum()))


def copies_warning(rows: Rows) -> str:
    """Says so if many rows are copies: a held-out row's twin stays in the fit, and flatters it."""
    measured = rows.matrix(rows.continuous)
    measured = np.nan_to_num(measured[:, np.isfinite(measured).sum(axis=0) >= _MEASUREMENTS_OF_A_COPY])
    fingerprints = (measured * np.sqrt(np.arange(2, len(measured) + 2))[:, None]).sum(axis=0)
    if (copies := len(fingerprints) - len(np.unique(fingerprints))) <= _COPY_SHARE * len(rows):
        return ""
    return (
        f"{copies:,} of {len(rows):,} rows repeat all the measurements of another. If they are copies, "
        "remove "
        "them: they make the test exclude more than alpha."
    )


def prepare(
    rows: Rows,
    floors: Mapping[str, float],
    options: Options,
    graph: MixedGraph | None,
    learned: Sequence[MixedGraph] = (),
) -> Basis:
    """Choose the reference's rows and, unless a graph is supplied, learn the graphs.

    `learned` is what an earlier run learned from these rows: the graph, then those of the folds.
    """
    usable = rows.has_data()
    kept = _without_strays(rows, floors, options, graph) if options.robust else usable
    graphs = [graph] if graph else learned or _learn(rows.take(kept), floors, options, folds=True)
    return Basis(kept, usable & ~kept, graphs[0], tuple(graphs[1:]))


def _learn(rows: Rows, floors: Mapping[str, float], options: Options, folds: bool) -> list[MixedGraph]:
    search, start = options.search, options.search.start(rows.discrete, rows.continuous)
    if len(rows) < 2:
        return [start]
    fold = assign_folds(len(rows), options.seed) if folds else None
    scores = EdgeScores(rows, floors, pooled=options.pooled, penalty=search.penalty, fold=fold)
    return [learn_graph(scores, start, search, k) for k in range(1 if fold is None else fold.max() + 2)]


def _without_strays(
    rows: Rows, floors: Mapping[str, float], options: Options, graph: MixedGraph | None
) -> np.ndarray:
    """Start from the rows nearest the medians, then keep those that the fit finds plausible."""
    usable = rows.has_data()
    if usable.sum() < 2:
        return usable
    distance = _distance_from_medians(rows)
    kept = usable & (distance <= np.quantile(distance[usable], _CORE_SHARE, method="higher"))
    for _ in range(_ROUNDS):
        core = rows.take(kept)
        fitted = Fitted(core, graph or _learn(core, floors, options, folds=False)[0], options.model, floors)
        null, p = Null(fitted, DRAWS, options.seed), np.ones(len(rows))
        for which, terms in ((kept, fitted.terms(None)), (~kept, fitted.terms(rows.take(~kept)))):
            p[which] = np.where(np.isnan(terms.deviance), 1, null.ranks(terms.deviance, terms.present).p)
        before, kept = kept, usable & (p > _STRAY_P)
        if (kept == before).all() or kept.sum() < 2:
            kept = before
            break
    # Where most rows are identical, trimming would leave nothing to test against.
    return kept if any(map(rows.take(kept).varies, rows.columns)) else usable


def _distance_from_medians(rows: Rows) -> np.ndarray:
    """The mean square of each row's measurements, in MAD units from the medians."""
    total, count = np.zeros(len(rows)), np.zeros(len(rows))
    for name in filter(rows.varies, rows.continuous):
        values, known = rows[name], rows.complete([name])
        total[known] += ((values[known] - np.median(values[known])) / spread(values)) ** 2
        count += known
    return total / np.maximum(count, 1)
