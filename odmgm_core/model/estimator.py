"""The test as a scikit-learn style estimator on DataFrames."""

from collections.abc import Sequence
from typing import Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.search import Search
from odmgm_core.model import frames
from odmgm_core.model.basis import check_testable, copies_warning, prepare
from odmgm_core.model.fallbacks import describe
from odmgm_core.model.options import DRAWS, Options
from odmgm_core.model.reference import Reference, Scores
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.levels import Levels
from odmgm_core.tables.names import quoted
from odmgm_core.tables.precision import least_sd


class ODMGM(BaseEstimator):
    """Tests whether cases could come from the same conditional Gaussian model as a reference.

    This is the likelihood-ratio test of Lindskou, Tvedebrink, Eriksen and Morling.

    Parameters
    ----------
    graph : MixedGraph or None
        None learns it from the reference. With a graph, columns that it does not name are not used.
    discrete : names or None
        The discrete columns; all others are continuous. None takes them from the graph, else infers them.
    model : "inhomogeneous", "homogeneous" or "main-effects"
        A regression per cell; an intercept per cell; or additive effects of the discrete parents.
    statistic : "deviance" or "combined"
        What `p_calibrated` ranks. "combined" adds the deviance under the graph with no edges.
    robust : bool
        Set aside strays in the reference before fitting. On heavy-tailed data this raises false alarms
        well above alpha.
    seed : int
        Fixes the folds and the simulated null.
    draws : int
        The size of the simulated null. `p_model` is never below 1 / (draws + 1).
    search : Search or None
        How the graph is learned. None is stepwise by BIC.

    Attributes
    ----------
    graph_ : MixedGraph
    n_reference_ : int
        The rows fitted. `p_calibrated` is never below 1 / (n_reference_ + 1).
    set_aside_ : pandas.Index
        The rows that the robust fit left out.

    Examples
    --------
    A height of 190 cm and a weight of 55 kg are each common enough, but not together.

    >>> rng = np.random.default_rng(0)
    >>> height = rng.normal(175, 10, 199)
    >>> people = pd.DataFrame({"height": height, "weight": height - 105 + rng.normal(0, 5, 199)})
    >>> cases = pd.DataFrame({"height": [190, 190], "weight": [85, 55]})
    >>> (ODMGM().fit(people).test(cases).p_calibrated <= 0.05).tolist()
    [False, True]
    """

    def __init__(
        self,
        graph: MixedGraph | None = None,
        *,
        discrete: Sequence[str] | None = None,
        model: str = "inhomogeneous",
        statistic: str = "deviance",
        robust: bool = False,
        seed: int = 0,
        draws: int = DRAWS,
        search: Search | None = None,
    ) -> None:
        self.graph = graph
        self.discrete = discrete
        self.model = model
        self.statistic = statistic
        self.robust = robust
        self.seed = seed
        self.draws = draws
        self.search = search

    def fit(self, reference: pd.DataFrame, y: None = None) -> Self:
        """Fit to the rows of one class. Gaps are allowed. `y` is ignored."""
        options = Options(
            model=self.model,
            statistic=self.statistic,
            robust=self.robust,
            seed=self.seed,
            draws=self.draws,
            search=self.search or Search(),
        )
        frame = frames.checked(reference, "reference")
        discrete, continuous = self._kinds(frame)
        if not (names := [name for name in frame.columns if name in {*discrete, *continuous}]):
            raise ODMGMError("The reference has no column to model. Give it categories or measurements.")
        levels = {name: Levels.of(frame[name]) for name in discrete}
        rows = frames.encode(frame, names, levels)
        check_testable(rows)
        if message := copies_warning(rows):
            frames.warn(message, depth=2)
        floors = {name: least_sd(rows[name]) for name in continuous}
        basis = prepare(rows, floors, options, self.graph)

        self._reference = Reference(rows, floors, options, basis)
        self._levels, self._index = levels, frame.index
        self.graph_ = basis.graph
        self.n_reference_ = int(basis.kept.sum())
        self.set_aside_ = frame.index[basis.strays]
        self.feature_names_in_ = frame.columns.to_numpy(object)
        self.n_features_in_ = frame.shape[1]
        return self

    def test(self, cases: pd.DataFrame) -> pd.DataFrame:
        """The deviance, `p_model` and `p_calibrated` of each case; NaN for one with nothing to test.

        Columns are matched by name. For the reference's own rows, use `test_reference`.
        """
        rows = self._encode(cases)
        return _table(self._reference.test(rows), cases.index)

    def test_reference(self) -> pd.DataFrame:
        """`test` for the rows that were fitted, each left out of its own test."""
        check_is_fitted(self)
        return _table(self._reference.own_scores, self._index)

    def terms(self, cases: pd.DataFrame) -> pd.DataFrame:
        """Each variable's share of each case's deviance; NaN where it is missing or untestable."""
        rows = self._encode(cases)
        return pd.DataFrame(self._reference.fitted.terms(rows).values.T, cases.index, list(rows.columns))

    def fallbacks(self, cases: pd.DataFrame) -> pd.Series:
        """In words, the fall-backs that each case's test rests on; empty where there are none."""
        rows = self._encode(cases)
        words = describe(self._reference.fitted.terms(rows).fallbacks, list(rows.columns))
        return pd.Series(words, cases.index, dtype="str", name="fallback")

    def sample(self, size: int, seed: int = 0) -> pd.DataFrame:
        """Draw rows from the fitted model."""
        check_is_fitted(self)
        fitted = self._reference.fitted
        return fitted.draw(size, np.random.default_rng(seed)).select(fitted.names).to_frame()

    def _kinds(self, frame: pd.DataFrame) -> tuple[Sequence[str], Sequence[str]]:
        if isinstance(self.discrete, str):
            raise ODMGMError(f"Give `discrete` as a list of names, such as [{self.discrete!r}].")
        if self.graph is not None:
            if not isinstance(self.graph, MixedGraph):
                raise ODMGMError("Give the graph as a MixedGraph, or None to learn it.")
            frames.require_columns(frame, self.graph.vertices, "The graph")
            if self.discrete is not None and (odd := set(self.discrete) ^ set(self.graph.discrete)):
                raise ODMGMError(
                    f"`discrete` and the graph disagree on {quoted(sorted(odd, key=str))}. "
                    "Give the graph alone."
                )
            return self.graph.discrete, self.graph.continuous
        if self.discrete is None:
            return frames.infer_kinds(frame)
        discrete = list(self.discrete)
        frames.require_columns(frame, discrete, "`discrete`")
        return discrete, [name for name in frame.columns if name not in discrete]

    def _encode(self, cases: pd.DataFrame) -> Rows:
        check_is_fitted(self)
        return frames.encode(frames.checked(cases, "cases"), self._reference.fitted.names, self._levels)


def _table(scores: Scores, index: pd.Index) -> pd.DataFrame:
    return pd.DataFrame(
        {name: getattr(scores, name) for name in ("deviance", "p_model", "p_calibrated")}, index
    )
