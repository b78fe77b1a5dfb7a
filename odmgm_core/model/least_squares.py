"""One least-squares fit, and what it predicts for other rows and for its own rows left out."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from odmgm_core.model.fallbacks import Fallback

_COLLINEAR = 1e-7
_FRAGILE = 1e-8


@dataclass(frozen=True, eq=False)
class Prediction:
    """For each row: its residual under a fit made without it. NaN where there is no such fit."""

    residual: np.ndarray
    leverage: np.ndarray
    variance: np.ndarray
    """SSE / df, or the floor."""
    df: np.ndarray
    rows: np.ndarray
    fallback: np.ndarray

    @classmethod
    def empty(cls, size: int) -> Self:
        return cls(*np.full((5, size), np.nan), np.full(size, Fallback.UNTESTABLE, np.uint8))  # type: ignore[call-arg]

    def put(self, where: np.ndarray, other: "Prediction", fallback: int = 0) -> None:
        for field, values in vars(other).items():
            getattr(self, field)[where] = values | fallback if field == "fallback" else values

    @property
    def scale(self) -> np.ndarray:
        """The standard error of a residual, which makes it Student's t on `df`."""
        return np.sqrt((1 + self.leverage) * self.variance)

    @property
    def term(self) -> np.ndarray:
        # (m + 1) log(1 + e² / ((1 + h) SSE))
        return (self.rows + 1) * np.log1p(
            np.minimum(np.abs(self.residual / self.scale), 1e150) ** 2 / self.df
        )


class LeastSquares:
    """y on x (predictors × rows), with an intercept for each group. Groups are numbered from 0."""

    def __init__(self, x: np.ndarray, y: np.ndarray, group: np.ndarray, floor: float) -> None:
        self._floor = floor**2
        self.rows = len(y)
        self._sizes = np.bincount(group)
        data = np.vstack([x, y])
        # Starting from a row of the data keeps a large offset out of the sums, and a constant exact.
        self._origin = data[:, :1].copy()
        data -= self._origin
        magnitude = np.sqrt(np.einsum("ij,ij->i", data[:-1], data[:-1]))
        if len(self._sizes) == 1:
            self._means = data.sum(axis=1, keepdims=True) / self.rows
        else:
            self._means = np.array([np.bincount(group, values) for values in data]) / self._sizes
        data -= self._group_means(group)

        # Predictors are standardised so that units cannot affect the rank. A constant one drops out.
        norm = np.sqrt(np.einsum("ij,ij->i", data[:-1], data[:-1]))
        norm[norm <= 1e-12 * magnitude] = np.inf
        u, s, vt = np.linalg.svd((data[:-1] / norm[:, None]).T, full_matrices=False)
        rank = int((s > _COLLINEAR).sum())
        u, whitening = u[:, :rank], vt[:rank] / s[:rank, None] / norm
        coordinates = data[-1] @ u
        # What turns centred predictors into uncorrelated ones, and then the slopes.
        self._weights = np.vstack([whitening, coordinates @ whitening])
        self.residual = data[-1] - u @ coordinates
        self._hat = np.einsum("ij,ij->i", u, u) + 1 / self._sizes[group]
        self.sse = float(self.residual @ self.residual)
        self.total = float(data[-1] @ data[-1])
        self.df = self.rows - rank - len(self._sizes)

    def predict(self, x: np.ndarray, y: np.ndarray, group: np.ndarray) -> Prediction:
        data = np.vstack([x, y])
        data -= self._origin
        data -= self._group_means(group)
        # Sums run in a fixed order, which a matrix product does not promise: no case depends on its batch.
        combined = np.zeros((len(self._weights), len(y)))
        for column, values in zip(self._weights.T, data[:-1], strict=True):
            combined += column[:, None] * values
        leverage = (
            np.broadcast_to(1 / self._sizes, len(y)) if len(self._sizes) == 1 else 1 / self._sizes[group]
        )
        leverage = sum(combined[:-1] ** 2, leverage)
        return self._prediction(data[-1] - combined[-1], leverage, np.array(self.sse), self.df, self.rows)

    def leave_one_out(self, which: np.ndarray) -> Prediction:
        """The closed form for these of the fitted rows. It needs df > 1, and none of them `fragile`."""
        slack, residual = 1 - self._hat[which], self.residual[which]
        sse = self.sse - residual**2 / slack
        return self._prediction(residual / slack, 1 / slack - 1, sse, self.df - 1, self.rows - 1)

    def fragile(self) -> np.ndarray:
        """The rows for which the closed form would be rounding error: they carry the fit, or all its SSE."""
        slack = 1 - self._hat
        if self.df <= 1 or self.sse <= (self.df - 1) * self._floor:
            return slack < _FRAGILE
        return (slack < _FRAGILE) | (self.residual**2 > (1 - _FRAGILE) * self.sse * slack)

    def _group_means(self, group: np.ndarray) -> np.ndarray:
        return self._means if len(self._sizes) == 1 else self._means[:, group]

    def _prediction(
        self, residual: np.ndarray, leverage: np.ndarray, sse: np.ndarray, df: int, rows: int
    ) -> Prediction:
        floored = (sse < df * self._floor) * np.uint8(Fallback.FLOOR)
        variance = np.maximum(sse / df, self._floor)
        return Prediction(residual, leverage, variance, np.array(df), np.array(rows), floored)
