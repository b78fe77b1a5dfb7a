"""The numbers behind the UpSet plot: which rows are plausible in exactly which classes."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from odmgm_core.analysis.result import PLAUSIBLE, Result
from odmgm_core.tables.cells import number_combinations


@dataclass(frozen=True, eq=False)
class Intersection:
    classes: tuple[str, ...]
    rows: np.ndarray
    """Positions in the result."""


@dataclass(frozen=True, eq=False)
class Intersections:
    largest: tuple[Intersection, ...]
    """That of no class comes first, even if it is empty. The others follow by size."""
    count: int
    """How many there are in all, that of no class included."""
    set_sizes: dict[str, int]


def intersections(result: Result, most: int) -> Intersections:
    """The `most` largest, among the decided rows and the judged classes."""
    # upsetplot loads matplotlib, which nothing else needs.
    from upsetplot import from_indicators, query

    classes, rows = result.classes_where(result.judged), np.flatnonzero(result.decided)
    plausible = result.verdicts[result.judged][:, rows] == PLAUSIBLE
    found = [Intersection((), rows[~plausible.any(axis=0)])]
    if not plausible.any():
        return Intersections(tuple(found), 1, dict.fromkeys(classes, 0))
    # Rows with the same verdicts go in as one line with their count, since its time grows with the lines.
    pattern, example = number_combinations(plausible, len(rows))
    lines = pd.DataFrame({"count": np.bincount(pattern)})
    # It raises on a single set, so one that holds every row is added. It drops a set that holds none.
    sets, patterns = [str(k) for k in range(len(classes))], plausible[:, example].T
    indicators = pd.DataFrame(patterns, columns=sets).assign(everything=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.Pandas4Warning)
        answer = query(
            from_indicators(indicators, lines), sum_over="count", sort_by=None, sort_categories_by=None
        )
    keys = answer.subset_sizes.index.to_frame().reindex(columns=sets, fill_value=False).to_numpy(bool)
    sizes = answer.subset_sizes.to_numpy() * keys.any(axis=1)
    order = np.lexsort((*~keys.T[::-1], keys.sum(axis=1), -sizes))[: np.count_nonzero(sizes)]
    for key in keys[order[: most - 1]]:
        names = tuple(name for name, member in zip(classes, key, strict=True) if member)
        found.append(Intersection(names, rows[pattern == (patterns == key).all(axis=1).argmax()]))
    totals = answer.category_totals.reindex(sets, fill_value=0).astype(int).tolist()
    return Intersections(tuple(found), len(order) + 1, dict(zip(classes, totals, strict=True)))
