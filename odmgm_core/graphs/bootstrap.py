"""How much of a learned graph is chance: the search, repeated on resampled rows."""

from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np

from odmgm_core.errors import ODMGMError, counted
from odmgm_core.graphs.scores import EdgeScores
from odmgm_core.graphs.search import Search, learn_graph
from odmgm_core.graphs.unchecked import Edge
from odmgm_core.tables.encoding import Rows


def edge_frequencies(
    rows: Rows,
    floors: Mapping[str, float],
    search: Search,
    *,
    pooled: bool,
    resamples: int = 100,
    seed: int = 0,
    progress: Callable[[float], None] | None = None,
) -> dict[Edge, float]:
    """The share of bootstrap resamples in which each edge is learned, highest first.

    Edges that are never learned are left out. Repeated rows look like evidence, so a resample tends to
    get more edges than the rows themselves: the shares rank edges, and are not probabilities.
    `progress` is told the share of the work that is done.
    """
    if resamples < 1:
        raise ODMGMError(f"The number of resamples is {resamples}. Give one from 1 up.")
    if len(rows) < 2:
        raise ODMGMError(
            f"A bootstrap needs at least 2 rows, and the reference has {counted(len(rows), 'row')}."
        )
    rng, start = np.random.default_rng(seed), search.start(rows.discrete, rows.continuous)
    found: Counter[Edge] = Counter()
    for done in range(resamples):
        if progress:
            progress(done / resamples)
        resample = rows.take(rng.integers(len(rows), size=len(rows)))
        scores = EdgeScores(resample, floors, pooled=pooled, penalty=search.penalty)
        found.update(learn_graph(scores, start, search).edges)
    return {edge: count / resamples for edge, count in found.most_common()}
