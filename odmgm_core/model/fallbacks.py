"""The ways in which a term can depart from the paper's, and how they are named beside a verdict."""

from collections.abc import Sequence
from enum import IntFlag

import numpy as np
import pandas as pd

from odmgm_core.errors import listing
from odmgm_core.tables.cells import number_combinations


class Fallback(IntFlag):
    NONE = 0
    NEW_LEVEL = 1
    POOLED = 2
    ALL_ROWS = 4
    FEWER_PARENTS = 8
    FLOOR = 16
    MISSING_PARENT = 32
    UNTESTABLE = 64


WORDS = {
    Fallback.NEW_LEVEL: "level not in the reference",
    Fallback.POOLED: "thin cell, variance pooled",
    Fallback.ALL_ROWS: "empty cell, all rows used",
    Fallback.FEWER_PARENTS: "too few rows, parents dropped",
    Fallback.FLOOR: "variance at its floor",
    Fallback.MISSING_PARENT: "a parent is missing, so refitted",
    Fallback.UNTESTABLE: "untestable",
}


def in_words(flags: int) -> str:
    return "; ".join(words for kind, words in WORDS.items() if int(flags) & kind)


def describe(flags: np.ndarray, names: Sequence[str]) -> pd.Categorical:
    """Each row's fall-backs in words, from flags by variable (first axis) and row (second axis)."""
    used = np.flatnonzero(flags.any(axis=1)).tolist()
    pattern, example = number_combinations((flags[v].astype(np.int16) for v in used), flags.shape[1])
    texts = []
    for column in flags[:, example][used].T.tolist():
        found = [(names[v], flag) for v, flag in zip(used, column, strict=True) if flag]
        hit = {words: [name for name, flag in found if flag & kind.value] for kind, words in WORDS.items()}
        texts.append("; ".join(f"{words} ({listing(which, 4)})" for words, which in hit.items() if which))
    codes, distinct = pd.factorize(pd.Series(texts, dtype="str"))
    return pd.Categorical.from_codes(codes[pattern], distinct)
