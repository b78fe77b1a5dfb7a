"""The baseline: scikit-learn's IsolationForest, with its scores ranked into p-values as ours are."""

from collections.abc import Callable

import numpy as np
from sklearn.ensemble import IsolationForest

from odmgm_core.model.calibration import assign_folds
from odmgm_core.model.ranking import Ranks
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.precision import spread

Strangeness = Callable[[np.ndarray, np.ndarray, int], np.ndarray]
"""Scores of the test features (second) after learning from the training features (first), with a seed."""


def isolation(train: np.ndarray, test: np.ndarray, seed: int) -> np.ndarray:
    return -IsolationForest(random_state=seed % 2**32).fit(train).score_samples(test)


def baseline_p_values(
    rows: Rows, members: np.ndarray, seed: int, strangeness: Strangeness = isolation
) -> np.ndarray:
    """Each row's p-value against the `members` among them, which are ranked by their held-out scores."""
    usable = rows.has_data()
    own, others = np.flatnonzero(members & usable), np.flatnonzero(~members & usable)
    p = np.full(len(rows), np.nan)
    if len(own) < 3:
        return p
    features = one_hot(rows, own)
    fold, scores = assign_folds(len(own), seed), np.zeros(len(rows))
    for k in np.unique(fold):
        scores[own[fold == k]] = strangeness(features[own[fold != k]], features[own[fold == k]], seed)
    if len(others):
        scores[others] = strangeness(features[own], features[others], seed)
    ranks = Ranks.zeros(len(rows))
    ranks.count(np.arange(len(rows)), scores, scores[own])
    ranks.leave_out_own(own)
    p[usable] = ranks.p[usable]
    return p


def one_hot(rows: Rows, reference: np.ndarray) -> np.ndarray:
    """Rows × features, with NaN for a gap: an indicator per level of the reference, and each measurement."""
    features = []
    for name, values in rows.columns.items():
        known = values[reference][rows.complete([name])[reference]]
        if name in rows.levels:
            features += [
                np.where(values < 0, np.nan, values == k).astype(np.float32) for k in np.unique(known)
            ]
        elif len(known):
            # The forest works in single precision, which an offset or a tiny unit would defeat.
            scaled = (values - np.median(known)) / (spread(known) or 1)
            features.append(np.clip(scaled, -1e30, 1e30).astype(np.float32))
    return np.column_stack(features)
