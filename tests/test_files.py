import joblib
import pandas as pd
import pytest

from odmgm_core import ODMGMWarning, one_vs_all, read_frame
from tests.made_up import classes


def test_read_frame_types_the_columns_and_reports_what_it_could_not_use(tmp_path):
    lines = [f"p{k};{'f' if k % 2 else 'm'};1,{50 + k};2024-01-{k + 1:02}" for k in range(12)]
    (tmp_path / "t.csv").write_text("\n".join(["id;sex;height;seen", *lines, "p99;f;<0,5;2024-02-01"]))
    with pytest.warns(ODMGMWarning) as caught:
        frame = read_frame(tmp_path / "t.csv")
    assert frame.dtypes.astype(str).to_dict() == {"sex": "category", "height": "float64"}
    assert frame.height["p3"] == 1.53
    assert all(words in " ".join(str(w.message) for w in caught) for words in ('"<0,5"', 'Set aside "seen"'))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "table.csv"
    classes({"x": 60, "y": 2}).to_csv(path, index=False)
    return path


@pytest.fixture(scope="module")
def serial(path):
    return one_vs_all(path, "class", workers=1)


def test_any_number_of_workers_gives_the_same_results(path, serial):
    assert len(serial) == 124
    pd.testing.assert_frame_equal(one_vs_all(path, "class", workers=2), serial, check_exact=True)


def test_joblibs_dask_backend_runs_the_same_analysis(path, serial):
    distributed = pytest.importorskip("distributed")
    settings = {
        "n_workers": 1,
        "threads_per_worker": 2,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        with distributed.get_task_stream(client) as stream, joblib.parallel_config(backend="dask"):
            remote = one_vs_all(path, "class")
        assert len(stream.data) >= 3
    pd.testing.assert_frame_equal(remote, serial, check_exact=True)
