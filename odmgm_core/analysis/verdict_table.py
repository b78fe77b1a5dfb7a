"""The verdicts as a table to read: one line per row."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from odmgm_core.analysis.result import EXCLUDED, PLAUSIBLE, Result
from odmgm_core.tables.cells import number_combinations


def verdict_table(result: Result, rows: np.ndarray) -> pd.DataFrame:
    """For the rows at these positions: where each is plausible, and the p-value behind each verdict."""
    if len(result.classes) == 1:
        table = result.long_table(rows).drop(columns=["own_class", "tested_class", "rejected"])
        return table.filter(
            ["row", "verdict", "deviance", "p_model", "p_adjusted", "p_calibrated", "fallback"]
        )
    verdicts = result.verdicts[:, rows]
    plausible = _named(verdicts == PLAUSIBLE, result.classes, "none")
    table = {"row": result.ids[rows], "own class": result.labels[rows]}
    table["plausible in"] = np.where(result.has_data[rows], plausible, "no data")
    if not len(result.labels.categories):
        del table["own class"]
    for k in np.flatnonzero(result.judged):
        table[f"p: {result.classes[k]}"] = np.where(verdicts[k] <= EXCLUDED, result.p[k, rows], np.nan)
    fallbacks = np.array([tests.fallback[rows] != "" for tests in result.tests])
    for heading, marked in (("no verdict in", verdicts > EXCLUDED), ("fall-back in", fallbacks)):
        if marked.any():
            table[heading] = _named(marked, result.classes, "")
    return pd.DataFrame(table)


def _named(marked: np.ndarray, classes: Sequence[str], nothing: str) -> np.ndarray:
    pattern, example = number_combinations(marked, marked.shape[1])
    texts = [", ".join(compress(classes, column)) or nothing for column in marked[:, example].T]
    return np.array(texts, object)[pattern]
