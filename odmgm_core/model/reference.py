"""One class, ready to test cases against: its fit, the paper's null and the calibration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from odmgm_core.graphs.edits import Edit, replay
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.model.basis import Basis, check_testable
from odmgm_core.model.calibration import Calibration, HeldOut, assign_folds
from odmgm_core.model.fitted import Fitted, Terms
from odmgm_core.model.null import Null
from odmgm_core.model.options import Options
from odmgm_core.model.ranking import Ranks
from odmgm_core.tables.encoding import Rows

_CHUNK_TERMS = 2_000_000


@dataclass(frozen=True, eq=False)
class Scores:
    """One entry per tested row. The first three are NaN for a row with no term."""

    deviance: np.ndarray
    p_model: np.ndarray
    p_calibrated: np.ndarray
    ranked_among: np.ndarray
    """How many held-out scores lie behind `p_calibrated`, which cannot fall below 1 / (this + 1)."""
    fallbacks: np.ndarray
    """Flags, variables × rows."""

    @classmethod
    def empty(cls, variables: int, size: int) -> "Scores":
        deviance, p_model, p_calibrated = np.full((3, size), np.nan)
        return cls(
            deviance, p_model, p_calibrated, np.zeros(size, int), np.zeros((variables, size), np.uint8)
        )

    def put(self, where: np.ndarray | slice, other: "Scores") -> None:
        for field, values in vars(other).items():
            getattr(self, field)[..., where] = values


class Reference:
    """The edits apply to the basis's graph, and to each fold's graph where they are legal."""

    def __init__(
        self,
        rows: Rows,
        floors: Mapping[str, float],
        options: Options,
        basis: Basis,
        edits: Sequence[Edit] = (),
    ) -> None:
        self.options, self.basis, self._edits = options, basis, edits
        self._strays = rows.take(np.flatnonzero(basis.strays))
        self.rows = rows.take(basis.kept)
        check_testable(self.rows)
        self.fitted = Fitted(self.rows, replay(basis.graph, edits)[0], options.model, floors)

    @cached_property
    def null(self) -> Null:
        return Null(self.fitted, self.options.draws, self.options.seed)

    @cached_property
    def calibration(self) -> Calibration:
        parts = [HeldOut(self.fitted, np.arange(len(self.rows)), None)]
        if self.basis.fold_graphs:
            fold = assign_folds(len(self.rows), self.options.seed)
            parts = [
                HeldOut(
                    self._fit(self.rows.take(fold != k), replay(graph, self._edits)[0]),
                    np.flatnonzero(fold == k),
                    self.rows.take(fold == k),
                )
                for k, graph in enumerate(self.basis.fold_graphs)
            ]
        extra = np.broadcast_to(0.0, (len(self.fitted.names), len(self.rows)))
        if self.options.statistic == "combined":
            extra = np.empty(extra.shape)
            for part in parts:
                marginal = self._fit(part.fitted.reference, self._unconnected.graph).terms(
                    part.rows, self.rows
                )
                extra[:, part.positions] = np.nan_to_num(marginal.values)
        return Calibration(self.rows, parts, extra, self.options.seed)

    def test(self, cases: Rows) -> Scores:
        """Test rows that are not part of the reference."""
        scores = Scores.empty(len(self.fitted.names), len(cases))
        # Pieces keep the terms within the processor's cache. With gaps, each piece would repeat the refits.
        step = max(1, _CHUNK_TERMS * (20 if cases.gaps else 1) // len(self.fitted.names))
        for start in range(0, len(cases), step):
            piece = cases.between(start, start + step)
            terms = self.fitted.terms(piece)
            ranks = self.calibration.ranks(self._statistic(terms, piece), terms.present)
            scores.put(slice(start, start + step), self._scores(terms, ranks))
        return scores

    @cached_property
    def own_scores(self) -> Scores:
        """The test of each row that the reference was made from, with that row left out."""
        scores = Scores.empty(len(self.fitted.names), len(self.basis.kept))
        scores.put(self.basis.kept, self._scores(self.fitted.terms(None), self.calibration.own_ranks()))
        scores.put(self.basis.strays, self.test(self._strays))
        return scores

    def without(self, position: int, *, fold: bool = False) -> Fitted:
        """The fit that tests a row that the reference was made from, or that of the row's `fold`."""
        if not self.basis.kept[position]:
            return self.fitted
        index = int(self.basis.kept[:position].sum())
        if fold and self.basis.fold_graphs:
            return next(part.fitted for part in self.calibration.parts if index in part.positions)
        return self._fit(self.rows.take(np.arange(len(self.rows)) != index), self.fitted.graph)

    def _statistic(self, terms: Terms, cases: Rows) -> np.ndarray:
        """What the calibration ranks: the deviance, plus that with no edges for the combined statistic."""
        if self.options.statistic == "combined":
            return terms.deviance + self._unconnected.terms(cases).deviance
        return terms.deviance

    @cached_property
    def _unconnected(self) -> Fitted:
        return self._fit(self.rows, MixedGraph(self.rows.discrete, self.rows.continuous))

    def _fit(self, rows: Rows, graph: MixedGraph) -> Fitted:
        return Fitted(rows, graph, self.options.model, self.fitted.floors)

    def _scores(self, terms: Terms, calibrated: Ranks) -> Scores:
        deviance = terms.deviance
        p_model, p_calibrated = (
            np.where(np.isnan(deviance), np.nan, ranks.p)
            for ranks in (self.null.ranks(deviance, terms.present), calibrated)
        )
        return Scores(deviance, p_model, p_calibrated, calibrated.among, terms.fallbacks)
