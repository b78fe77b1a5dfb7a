import os
from functools import partial
from pathlib import Path

import pytest

from odmgm_core.analysis import baseline


@pytest.fixture(scope="session")
def reference_data():
    """The folder of published data sets, which the project does not ship."""
    folder = os.environ.get("ODMGM_REFERENCE_DATA")
    if not folder:
        pytest.skip("set ODMGM_REFERENCE_DATA to the folder that holds covertype/, tables/ and as_saved/")
    return Path(folder).resolve()


@pytest.fixture
def quick_forests(monkeypatch):
    """Three trees in place of a hundred, for tests that are not about the baseline."""
    monkeypatch.setattr(baseline, "IsolationForest", partial(baseline.IsolationForest, n_estimators=3))
    monkeypatch.setattr("odmgm_core.analysis.workbench._PARALLEL_FORESTS", 999)
