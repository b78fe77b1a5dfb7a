import io
import json
import random
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from odmgm_core import ODMGMError, Search
from odmgm_core.analysis.project import Rule
from odmgm_core.analysis.project_file import FORMAT, is_project, read_project, write_project
from odmgm_core.analysis.study import Study
from odmgm_core.graphs.edits import Edit
from odmgm_core.graphs.files import StoredGraph
from odmgm_core.model.options import Options
from tests.made_up import PAPER, blanked, classes, rows, study, table

FIXTURES = Path(__file__).parent / "fixtures"


def everything():
    """A project that uses every field of the file, with integer-coded levels and classes."""
    frame = classes({1: 40, 2: 40, 10: 30}).round(2)
    frame = blanked(frame.assign(b=(frame.b == "yes") * 3, a=(frame.a + 20).round(2)), 0.03)
    frame.insert(0, "id", [f"{row:03}" for row in frame.index])
    search = Search(penalty=3.5, required=[("d", "e")], forbidden=[("a", "f")])
    project = study(
        frame,
        options=Options(
            model="main-effects", statistic="combined", robust=True, seed=4, draws=500, search=search
        ),
        rule=Rule(alpha=0.1, null="calibrated"),
        graphs={"2": StoredGraph(PAPER, learned=True)},
        edits={"2": (Edit(add=(("c", "f"),)), Edit(remove=(("b", "a"),)))},
        cases=table(rows(3).round(2).assign(a=20, b=3), "cases.csv"),
    ).project
    return project.with_columns(["a"], transform="log").with_columns(["c"], match_case=True)


@pytest.fixture(scope="module")
def saved():
    return write_project(Study(everything()))


def rewritten(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(members["project.json"])
    change(index)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in (members | {"project.json": json.dumps(index)}).items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_a_reopened_project_gives_identical_results_and_saves_the_same_bytes(saved):
    before, after = Study(everything()), Study(read_project(saved))
    assert after.classes == ("1", "2", "10")
    for result in (lambda s: s.result(baseline=False), lambda s: s.test_cases(s.cases)):
        pd.testing.assert_frame_equal(
            result(after).long_table(), result(before).long_table(), check_exact=True
        )
    assert write_project(after) == saved
    assert is_project("renamed.zip", saved)


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_every_released_format_opens_whole(version):
    project, expected = read_project((FIXTURES / f"format-{version}.odmgm").read_bytes()), everything()
    for field in ("class_column", "id_column", "kinds", "transforms", "options", "rule", "graphs", "edits"):
        assert getattr(project, field) == getattr(expected, field)
    assert project.cases.frame.shape == (3, 6)
    found = Study(project).result(baseline=False).long_table()
    then = pd.read_csv(FIXTURES / f"format-{version}-deviances.csv", dtype={"row": str})
    assert found.row.tolist() == then.row.tolist()
    np.testing.assert_allclose(found.deviance, then.deviance, rtol=1e-5)


def test_saved_graphs_are_used_until_a_setting_asks_for_new_ones(saved):
    def without_edges(index):
        index["learned"]["1"]["graphs"]["0"]["edges"] = []

    project = read_project(rewritten(saved, without_edges))
    assert Study(replace(project, rule=Rule())).graph("1").edges == ()
    assert Study(replace(project, options=replace(project.options, seed=5))).graph("1").has_edge("d", "e")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda index: index.update(format=FORMAT + 1), "Update ODMGM"),
        (lambda index: index.pop("columns"), "damaged"),
        (lambda index: index["table"].update(sha256="0"), "damaged"),
        (lambda index: index["rule"].update(alpha=7), "damaged.*Alpha is 7"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(saved, change, message):
    with pytest.raises(ODMGMError, match=message):
        read_project(rewritten(saved, change))


def test_a_mangled_file_gives_a_working_project_or_our_own_error(saved):
    rng = random.Random(0)

    def mangle_a_field(node):
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if isinstance(node[key], dict | list) and node[key] and rng.random() < 0.8:
            mangle_a_field(node[key])
        else:
            node[key] = rng.choice(
                [None, -1, 2.5, 1e400, 10**30, "", "a", "\ud800", [], [["a"]], {}, {"a": 1}, True]
            )

    def mangle_bytes():
        at = rng.randrange(len(saved))
        return saved[:at] + rng.choice([b"", rng.randbytes(3) + saved[at + 3 :], saved[at + 40 :]])

    outcomes = []
    for content in [
        *(rewritten(saved, mangle_a_field) for _ in range(120)),
        *(mangle_bytes() for _ in range(120)),
    ]:
        try:
            opened = Study(read_project(content))
            outcomes.append(len(opened.graph(opened.classes[0]).vertices) > 0)
        except ODMGMError:
            outcomes.append("refused")
    assert set(outcomes) == {True, "refused"}
