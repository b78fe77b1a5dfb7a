"""How often each method excludes the rows of one class from another."""

import numpy as np
import pandas as pd
from scipy.stats import norm

from odmgm_core.analysis.result import Result

METHODS = ("calibrated", "model", "iforest")
_COLUMNS = ["tested_class", "own_class", "method", "n", "rate", "ci_low", "ci_high"]


def rejection_rates(result: Result) -> pd.DataFrame:
    """One line per judged class, own class and method, with a 95% Wilson interval. No p-value is adjusted."""
    own, classes = result.labels.codes, result.labels.categories
    p_values = (result.stacked("p_calibrated"), result.stacked("p_model"), result.p_iforest)
    lines = []
    for k in np.flatnonzero(result.judged):
        for method, p in zip(METHODS, p_values, strict=True):
            counted = (own >= 0) & ~np.isnan(p[k]) & (result.can_reject[k] | (method == "model"))
            n = np.bincount(own[counted], minlength=len(classes))
            rejected = np.bincount(own[counted & (p[k] <= result.alpha)], minlength=len(classes))
            lines += [
                (result.classes[k], classes[j], method, n[j], rejected[j] / n[j]) for j in np.flatnonzero(n)
            ]
    rates = pd.DataFrame(lines, columns=_COLUMNS[:5]).astype({"n": int, "rate": float})
    rates["ci_low"], rates["ci_high"] = wilson_interval(rates.rate.to_numpy(), rates.n.to_numpy())
    return rates


def wilson_interval(rate: np.ndarray, n: np.ndarray | int) -> tuple[np.ndarray, np.ndarray]:
    z2 = norm.ppf(0.975) ** 2
    centre = (rate + z2 / (2 * n)) / (1 + z2 / n)
    half = np.sqrt(z2 * (rate * (1 - rate) / n + z2 / (4 * n * n))) / (1 + z2 / n)
    return np.clip(centre - half, 0, rate), np.clip(centre + half, rate, 1)


def overall_rates(rates: pd.DataFrame) -> pd.DataFrame:
    """By method: the share of own rows excluded (false alarms), and the mean rate between classes (power)."""
    own = rates[rates.tested_class == rates.own_class]
    false_alarms = (own.rate * own.n).groupby(own.method).sum() / own.n.groupby(own.method).sum()
    power = rates[rates.tested_class != rates.own_class].groupby("method").rate.mean()
    return pd.DataFrame({"false_alarms": false_alarms, "power": power}).reindex(METHODS).dropna(how="all")
