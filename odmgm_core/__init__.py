"""Outlier tests for tables that mix categories and measurements.

The names below are the public interface. The subpackages are internal.
"""

from odmgm_core.errors import ODMGMError, ODMGMWarning
from odmgm_core.files import one_vs_all, read_frame
from odmgm_core.graphs.mixed_graph import MixedGraph, NotDecomposableError
from odmgm_core.graphs.search import Search
from odmgm_core.model.estimator import ODMGM

__all__ = [
    "ODMGM",
    "MixedGraph",
    "NotDecomposableError",
    "ODMGMError",
    "ODMGMWarning",
    "Search",
    "one_vs_all",
    "read_frame",
]
