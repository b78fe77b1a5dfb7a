"""What one edge is worth: the fall in BIC, or in another penalised score, that it brings."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from odmgm_core.graphs.likelihood import Comparison, Likelihoods
from odmgm_core.graphs.moves import mask_of
from odmgm_core.tables.encoding import Rows

Penalty = str | float


class EdgeScores:
    """Cached gains of edges, for each sample of the rows (see `likelihood`).

    With S the common neighbours of u and v, the gain f(S∪u∪v) + f(S) − f(S∪u) − f(S∪v) is the score of v
    given S∪u less its score given S, on the rows complete for S∪u∪v.
    """

    def __init__(
        self,
        rows: Rows,
        floors: Mapping[str, float],
        *,
        pooled: bool,
        penalty: Penalty = "bic",
        fold: np.ndarray | None = None,
    ) -> None:
        self._likelihoods = Likelihoods(rows, floors, pooled, fold)
        self._penalty = penalty
        self._gains: dict[tuple[int, int, int], tuple[list[float], list[bool]]] = {}
        self._regression_gains: dict[tuple[int, int, int], dict[int, tuple[list[float], list[bool]]]] = {}
        self.names = self._likelihoods.names
        self.position = {name: index for index, name in enumerate(self.names)}
        self.varying = mask_of(index for index, name in enumerate(self.names) if rows.varies(name))

    def gains(self, u: int, partners: list[int], given: int, sample: int = 0) -> list[float]:
        """The gain of joining u to each partner; minus infinity where the cells are too thin to tell."""
        entries = self._entries(u, partners, given)
        return [-np.inf if too_thin[sample] else gain[sample] for gain, too_thin in entries]

    def gain_regardless(self, u: int, v: int, given: int) -> float:
        """The gain on all rows, however thin the cells: for an edge that a person chose."""
        return self._entries(u, [v], given)[0][0][0]

    def regression_score(self, response: str, parents: tuple[str, ...]) -> float:
        """A continuous variable's share of the score (lower is better), up to a constant of the data."""
        v, given = self.position[response], mask_of(self.position[name] for name in parents)
        complete = (given | 1 << v) & self._likelihoods.gappy
        fit = self._likelihoods.regressions(given, complete)
        return -float(self._penalised(fit)[0, self._likelihoods.responses(complete).index(v)])

    def _entries(self, u: int, partners: list[int], given: int) -> list[tuple[list[float], list[bool]]]:
        keys = [(u, v, given) if u < v else (v, u, given) for v in partners]
        gappy, known = self._likelihoods.gappy, self._gains
        tables = defaultdict(list)
        for partner, key in zip(partners, keys, strict=True):
            if key not in known:
                first, second, _ = key
                complete = (given | 1 << first | 1 << second) & gappy
                if second < self._likelihoods.first_continuous:
                    tables[complete].append(partner)
                else:
                    known[key] = self._add_parent(first, given, complete)[second]
        for complete, batch in tables.items():
            found = self._listed(self._likelihoods.association(u, batch, given, complete))
            known.update(zip([(min(u, v), max(u, v), given) for v in batch], found, strict=True))
        return [known[key] for key in keys]

    def _add_parent(self, u: int, given: int, complete: int) -> dict[int, tuple[list[float], list[bool]]]:
        """What u adds, beyond `given`, to the regression of each continuous variable."""
        key = (u, given, complete)
        if key not in self._regression_gains:
            more = self._likelihoods.regressions(given | 1 << u, complete)
            less = self._likelihoods.regressions(given, complete)
            change = Comparison(
                more.twice_loglik - less.twice_loglik,
                more.parameters - less.parameters,
                more.rows,
                more.too_thin,
            )
            responses = self._likelihoods.responses(complete)
            self._regression_gains[key] = dict(zip(responses, self._listed(change), strict=True))
        return self._regression_gains[key]

    def _listed(self, change: Comparison) -> list[tuple[list[float], list[bool]]]:
        # Rounding turns gains that differ by noise into ties, which the order of the columns then breaks.
        too_thin = change.too_thin.tolist()
        return [(gain, too_thin) for gain in self._penalised(change).round(6).T.tolist()]

    def _penalised(self, fit: Comparison) -> np.ndarray:
        if self._penalty == "bic":
            cost = np.log(np.maximum(fit.rows, 1))[:, None]
        else:
            cost = np.array(2.0 if self._penalty == "aic" else self._penalty)
        return fit.twice_loglik - cost * fit.parameters.reshape(len(fit.rows), -1)
