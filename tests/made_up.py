"""Simulated tables that several test modules use."""

from dataclasses import replace

import numpy as np
import pandas as pd

from odmgm_core import MixedGraph
from odmgm_core.analysis.project import Project
from odmgm_core.analysis.study import Study
from odmgm_core.model.simulation import CGModel
from odmgm_core.tables.reading import read_table

PAPER = MixedGraph(["b", "c", "f"], ["a", "d", "e"], ["ab", "bc", "bd", "cd", "ce", "de"])
CONTINUOUS = MixedGraph([], ["w", "x", "y", "z"], ["wx", "wy", "xy", "yz"])
DISCRETE = MixedGraph(["p", "q", "r", "s"], [], ["pq", "pr", "qr", "rs"])


def rows(size, graph=PAPER, seed=0, model_seed=0, homogeneous=False):
    return CGModel.random(graph, model_seed, homogeneous=homogeneous).sample(size, seed)


def blanked(frame, share, seed=0):
    return frame.mask(np.random.default_rng(seed).random(frame.shape) < share)


def classes(sizes, graph=PAPER):
    """A table with a column "class", whose classes follow different models."""
    parts = [
        rows(n, graph, k, model_seed=k).assign(**{"class": name}) for k, (name, n) in enumerate(sizes.items())
    ]
    return pd.concat(parts, ignore_index=True)


def table(frame, name="table.csv"):
    return read_table(frame.to_csv(index=False).encode(), name=name)


def study(frame, class_column="class", memo=None, **changes):
    project = Project.of(table(frame), class_column if class_column in frame else None)
    return Study(replace(project, **changes), memo)
