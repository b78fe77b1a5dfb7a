"""Drawing rows from a conditional Gaussian model that is specified, not fitted."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from odmgm_core.graphs.mixed_graph import MixedGraph


@dataclass(frozen=True, eq=False)
class Gaussian:
    """A continuous variable given its parents. Each array has one leading axis per discrete parent."""

    intercept: np.ndarray
    slopes: np.ndarray
    """The last axis runs over the continuous parents."""
    sd: np.ndarray


@dataclass(frozen=True, eq=False)
class CGModel:
    """A distribution for each variable given its parents, which are in the order of `graph.parents`.

    >>> graph = MixedGraph(["sex"], ["height"], [("sex", "height")])
    >>> height = Gaussian(np.array([165.0, 178.0]), np.empty((2, 0)), np.array([6.0, 7.0]))
    >>> model = CGModel(graph, {"sex": ("f", "m")}, {"sex": np.array([0.5, 0.5])}, {"height": height})
    >>> model.sample(5000).groupby("sex").height.mean().round().to_dict()
    {'f': 165.0, 'm': 178.0}
    """

    graph: MixedGraph
    levels: Mapping[str, tuple[str, ...]]
    probabilities: Mapping[str, np.ndarray]
    """For each discrete variable: one axis per parent, and a last one for its own levels."""
    regressions: Mapping[str, Gaussian]

    @classmethod
    def random(cls, graph: MixedGraph, seed: int = 0, *, homogeneous: bool = False) -> Self:
        """A model with two levels per discrete variable, in which every edge has a clear effect."""
        rng = np.random.default_rng(seed)

        def effects(count: int) -> np.ndarray:
            return rng.uniform(0.6, 1.0, count) * rng.choice([-1, 1], count)

        probabilities, regressions = {}, {}
        for name in graph.numbering:
            discrete = sum(parent in graph.discrete for parent in graph.parents(name))
            continuous = len(graph.parents(name)) - discrete
            signs = np.moveaxis(2.0 * np.indices((2,) * discrete) - 1, 0, -1)
            shift = np.asarray(signs @ effects(discrete))
            if name in graph.discrete:
                first = 1 / (1 + np.exp(shift))
                probabilities[name] = np.stack([first, 1 - first], axis=-1)
            else:
                slopes = effects(continuous) / np.sqrt(max(continuous, 1))
                sd = np.ones(shift.shape) if homogeneous else np.asarray(rng.uniform(0.7, 1.4, shift.shape))
                regressions[name] = Gaussian(shift, np.broadcast_to(slopes, (*shift.shape, continuous)), sd)
        return cls(graph, dict.fromkeys(graph.discrete, ("no", "yes")), probabilities, regressions)

    def sample(self, size: int, seed: int = 0) -> pd.DataFrame:
        """Draw rows along the perfect numbering."""
        rng = np.random.default_rng(seed)
        drawn: dict[str, np.ndarray] = {}
        for name in self.graph.numbering:
            parents = self.graph.parents(name)
            cell = tuple(drawn[parent] for parent in parents if parent in self.levels)
            if name in self.levels:
                drawn[name] = draw_levels(
                    np.atleast_2d(self.probabilities[name][cell]).cumsum(axis=1).T, rng.random(size)
                )
            else:
                law = self.regressions[name]
                drawn[name] = law.intercept[cell] + law.sd[cell] * rng.standard_normal(size)
                for index, parent in enumerate(parents[len(cell) :]):
                    drawn[name] += law.slopes[..., index][cell] * drawn[parent]
        for name, levels in self.levels.items():
            drawn[name] = np.array(levels)[drawn[name]]
        return pd.DataFrame({name: drawn[name] for name in self.graph.vertices})


def draw_levels(bounds: np.ndarray, uniform: np.ndarray) -> np.ndarray:
    """A level for each uniform number. `bounds` holds the cumulative weights, levels × rows."""
    if not len(bounds):
        return np.full(len(uniform), -1)
    return sum(uniform * bounds[-1] >= bounds[:-1], np.zeros(len(uniform), np.intp))
