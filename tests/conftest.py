import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference_data():
    """The folder of published data sets, which the project does not ship."""
    folder = os.environ.get("ODMGM_REFERENCE_DATA")
    if not folder:
        pytest.skip("set ODMGM_REFERENCE_DATA to the folder that holds covertype/, tables/ and as_saved/")
    return Path(folder).resolve()
