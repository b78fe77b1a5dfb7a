"""Likelihoods of one variable given others, on all rows and on each set of rows with one fold left out.

The six searches of a five-fold calibration ask mostly the same questions, so each answer is worked out
for all six *samples* at once, from counts and moments per fold. Sample 0 is all rows; sample k lacks
fold k - 1. Variables are numbered discrete first, and sets of them are bit masks.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from odmgm_core.graphs.moves import mask_of, members
from odmgm_core.tables.cells import groups, number_combinations
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.precision import NOISE, spread

SPARE_ROWS = 5
"""A cell needs this many rows beyond its continuous variables to have a covariance of its own."""
THIN_SHARE = 0.1
_CACHE_BYTES = 2**28
_MOST_PATTERNS = 500


@dataclass(frozen=True)
class Comparison:
    """Twice a log-likelihood (or a difference of two), and what it cost. First axis: samples."""

    twice_loglik: np.ndarray
    """One column per variable."""
    parameters: np.ndarray
    rows: np.ndarray
    too_thin: np.ndarray


@dataclass(frozen=True)
class _Moments:
    sizes: np.ndarray  # samples × cells
    scatter: np.ndarray  # samples × (cells, then all cells pooled) × variables × variables
    noise: np.ndarray  # the rounding error to expect on the diagonal of `scatter`


class Likelihoods:
    def __init__(
        self, rows: Rows, floors: Mapping[str, float], pooled: bool, fold: np.ndarray | None
    ) -> None:
        if not len(rows):
            # One row of nothing but gaps says just as little, and spares every array an empty axis.
            gaps = {name: np.array([-1 if name in rows.levels else np.nan]) for name in rows.columns}
            rows = Rows(1, gaps, rows.levels)
        self.names = rows.discrete + rows.continuous
        self.first_continuous = len(rows.discrete)
        self.gappy = mask_of(index for index, name in enumerate(self.names) if name in rows.gaps)
        self._rows, self._pooled = rows, pooled
        self._fold = np.zeros(len(rows), np.intp) if fold is None else fold
        self._folds = int(self._fold.max(initial=0)) + 1
        left_out = np.empty((0, 1)) if fold is None else 1 - np.eye(self._folds)
        self._samples = np.vstack([np.ones(self._folds), left_out])

        # Rows that agree in fold and in every discrete variable are counted once, as a pattern.
        codes = [rows[name] for name in rows.discrete]
        self._pattern, example = number_combinations([*codes, self._fold], len(rows))
        self._codes = np.array([column[example] for column in codes], np.int32).reshape(-1, len(example))
        self._widths = np.maximum(self._codes.max(axis=1, initial=0) + 1, 1)
        self._pattern_fold = self._fold[example]
        self._pattern_size = np.bincount(self._pattern).astype(float)

        scaled = [_in_floor_units(rows[name], floors[name]) for name in rows.continuous]
        self._values = np.column_stack([np.ones(len(rows)), *scaled])
        self._moments: dict[tuple[int, int], _Moments] = {}
        self._moment_bytes = 0
        # Where patterns are few, their sums stand in for the rows.
        self._by_pattern: np.ndarray | None = None
        if not self.gappy and len(example) <= min(len(rows) / 4, _MOST_PATTERNS):
            self._by_pattern = self._cross_products(np.arange(len(example)), len(example), 0)
        self._regressions: dict[tuple[int, int], Comparison] = {}

    def association(self, u: int, partners: list[int], given: int, complete: int) -> Comparison:
        """The likelihood-ratio statistic of discrete u against each discrete partner, in cells of `given`.

        `complete` names the variables with gaps that a row must have.
        """
        used = np.flatnonzero((self._codes[list(members(complete))] >= 0).all(axis=0))
        cell, example = number_combinations((self._codes[w] for w in members(given)), len(self._pattern_fold))
        starts = np.concatenate([[0], np.cumsum(self._widths[partners])])
        shape = (len(example), int(self._widths[u]), int(starts[-1]))
        key = ((self._pattern_fold * shape[0] + cell) * shape[1] + self._codes[u]) * shape[2]
        keys, weights = key + self._codes[partners] + starts[:-1, None], self._pattern_size
        if complete:
            keys, weights = keys[:, used], weights[used]
        by_fold = np.bincount(keys.ravel(), np.tile(weights, len(partners)), self._folds * np.prod(shape))
        # samples × cells × levels of u × the levels of all partners, side by side
        table = (self._samples @ by_fold.reshape(self._folds, -1)).reshape(-1, *shape)
        by_partner = table.sum(axis=2)
        by_u = table[..., : starts[1]].sum(axis=3)
        by_cell = by_u.sum(axis=2)

        # G² = 2 [Σ G(cell, u, v) − Σ G(cell, v) − Σ G(cell, u) + Σ G(cell)], with G(x) = x log x
        per_level = _g(table).sum(axis=(1, 2)) - _g(by_partner).sum(axis=1)
        shared = _g(by_cell).sum(axis=1) - _g(by_u).sum(axis=(1, 2))
        statistic = 2 * (np.add.reduceat(per_level, starts[:-1], axis=1) + shared[:, None])
        occupied = np.add.reduceat(np.minimum(by_partner, 1), starts[:-1], axis=2)
        df = (np.maximum((by_u > 0).sum(axis=2) - 1, 0)[..., None] * (occupied - 1)).sum(axis=1)
        total = by_cell.sum(axis=1)
        return Comparison(statistic, df, total, total == 0)

    def regressions(self, parents: int, complete: int) -> Comparison:
        """The fit on `parents` of each of `responses(complete)`, on the rows that have `complete`."""
        key = (parents, complete)
        if key not in self._regressions:
            self._regressions[key] = self._regress(parents, complete)
        return self._regressions[key]

    def responses(self, complete: int) -> list[int]:
        """The continuous variables that have no gaps among the rows that have `complete`."""
        unusable = self.gappy & ~complete
        return [v for v in range(self.first_continuous, len(self.names)) if not unusable >> v & 1]

    def _regress(self, parents: int, complete: int) -> Comparison:
        discrete = parents & ((1 << self.first_continuous) - 1)
        moments = self._cell_moments(discrete, complete)
        responses = self.responses(complete)
        predictors = [responses.index(v) for v in members(parents ^ discrete)]
        sse = _swept(moments, predictors)

        sizes = moments.sizes
        total, cells, slopes = sizes.sum(axis=1), (sizes > 0).sum(axis=1), len(predictors)
        needed = slopes + 1 + SPARE_ROWS
        # The data are in units of the floor, so the floor is a variance of 1.
        pooled = np.log(np.maximum(sse[:, -1] / np.maximum(total, 1)[:, None], 1))
        if self._pooled:
            return Comparison(-total[:, None] * pooled, cells + slopes + 1, total, total < needed + cells - 1)
        own = np.log(np.maximum(sse[:, :-1] / np.maximum(sizes, 1)[..., None], 1))
        thin = sizes < needed
        twice_loglik = -(sizes[..., None] * np.where(thin[..., None], pooled[:, None], own)).sum(axis=1)
        too_thin = ((sizes * thin).sum(axis=1) > THIN_SHARE * total) | (total == 0)
        return Comparison(twice_loglik, cells * (slopes + 2), total, too_thin)

    def _cell_moments(self, discrete: int, complete: int) -> _Moments:
        if (discrete, complete) in self._moments:
            return self._moments[discrete, complete]
        cell, example = number_combinations(
            (self._codes[w] for w in members(discrete)), len(self._pattern_fold)
        )
        by_fold = self._cross_products(
            self._pattern_fold * len(example) + cell, self._folds * len(example), complete
        )
        width = by_fold.shape[1]
        # Folds are added up, not subtracted from the total, which one typo would leave as rounding error.
        raw = (self._samples @ by_fold.reshape(self._folds, -1)).reshape(-1, len(example), width, width)
        sizes, sums, squares = raw[..., 0, 0].copy(), raw[..., 0, 1:], raw[..., 1:, 1:]
        scatter = squares - sums[..., None] * (sums / np.maximum(sizes, 1)[..., None])[..., None, :]
        noise = 1e-12 * np.diagonal(squares, axis1=2, axis2=3)
        moments = _Moments(sizes, self._with_pooled(scatter), self._with_pooled(noise))

        self._moment_bytes += moments.scatter.nbytes
        if self._moment_bytes > _CACHE_BYTES:
            self._moments, self._moment_bytes = {}, 0
        self._moments[discrete, complete] = moments
        return moments

    def _cross_products(self, group: np.ndarray, count: int, complete: int) -> np.ndarray:
        """Those of the rows that have `complete`, in each of `count` groups of patterns."""
        if self._by_pattern is not None:
            totals = np.zeros((count, len(group)))
            totals[group, np.arange(len(group))] = 1
            return np.tensordot(totals, self._by_pattern, 1)
        group, values = group[self._pattern], self._values
        if self.gappy:
            group[~self._rows.complete(self.names[w] for w in members(complete))] = -1
            values = values[:, [0, *(v - self.first_continuous + 1 for v in self.responses(complete))]]
        products = np.zeros((count, values.shape[1], values.shape[1]))
        for number, positions in groups(group):
            if number >= 0:
                block = values.take(positions, axis=0)
                products[number] = block.T @ block
        return products

    def _with_pooled(self, by_cell: np.ndarray) -> np.ndarray:
        pooled = by_cell.sum(axis=1, keepdims=True)
        return pooled if self._pooled else np.concatenate([by_cell, pooled], axis=1)


def _g(counts: np.ndarray) -> np.ndarray:
    return counts * np.log(np.maximum(counts, 1))


def _in_floor_units(values: np.ndarray, floor: float) -> np.ndarray:
    known = ~np.isnan(values)
    if not known.any():
        return np.zeros(len(values))
    # Cross-products square the data, so their noise is ten times that of a direct fit.
    unit = max(floor, 10 * NOISE * spread(values))
    return np.clip(np.where(known, values - np.median(values[known]), 0) / unit, -1e60, 1e60)


def _swept(moments: _Moments, predictors: list[int]) -> np.ndarray:
    """Each variable's residual sum of squares on the predictors, by elimination in all cells at once."""
    sse = np.diagonal(moments.scatter, axis1=2, axis2=3)
    remaining = moments.scatter[:, :, predictors]
    for step, column in enumerate(predictors):
        row = remaining[:, :, step]
        pivot = row[..., column]
        # A predictor that the earlier ones determine explains nothing more.
        slopes = row / np.where(pivot > moments.noise[..., column], pivot, np.inf)[..., None]
        sse = sse - slopes * row
        if later := predictors[step + 1 :]:
            remaining[:, :, step + 1 :] -= slopes[..., later, None] * row[..., None, :]
    return sse
