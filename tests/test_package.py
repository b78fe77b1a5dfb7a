import ast
import doctest
import importlib
import os
import pkgutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import odmgm_core
from dashboard import launch

ROOT = Path(__file__).parents[1]
CORE = [module.name for module in pkgutil.walk_packages(odmgm_core.__path__, "odmgm_core.")]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (
                [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            )


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("odmgm_core", ("streamlit", "plotly", "dashboard")),
        ("odmgm_core/tables", ("odmgm_core.graphs", "odmgm_core.model", "odmgm_core.analysis")),
        ("odmgm_core/graphs", ("odmgm_core.model", "odmgm_core.analysis")),
        ("odmgm_core/model", ("odmgm_core.analysis",)),
        ("dashboard/figures", ("streamlit", "dashboard.widgets")),
        ("dashboard/reports", ("streamlit", "dashboard.widgets")),
    ],
)
def test_imports_point_one_way(folder, barred):
    found = {name for path in (ROOT / folder).rglob("*.py") for name in imports(path)}
    assert found
    assert not [name for name in found if name.startswith(barred)]


def test_the_examples_in_the_cores_docstrings_hold():
    results = [doctest.testmod(importlib.import_module(name)) for name in CORE]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)


def test_a_wheel_carries_its_samples_theme_scripts_and_templates(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    sources = {path.relative_to(ROOT) for path in (ROOT / "dashboard").rglob("*.*") if path.suffix != ".pyc"}
    assert all((tmp_path / "site" / path).exists() for path in sources)
    code = (
        "from dashboard.samples import *; print(resource('.streamlit') / 'config.toml');"
        "print(*(len(open_sample(name).table.frame) for name in SAMPLES))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    config, sizes = done.stdout.splitlines()
    assert Path(config).is_relative_to(tmp_path)
    assert Path(config).read_text() == (ROOT / ".streamlit" / "config.toml").read_text()
    assert sizes == "344 303 214 900"


def test_the_server_is_private_unless_told_otherwise(monkeypatch):
    started = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda words, prog_name: started.append(set(words)))
    launch.serve(None, None, True, None, [])
    launch.serve(None, 9000, False, "0.0.0.0", ["lab"])
    quiet = {
        "--browser.gatherUsageStats=false",
        "--server.showEmailPrompt=false",
        "--server.allowedHosts=localhost",
    }
    assert quiet | {"--server.address=127.0.0.1"} <= started[0]
    assert (
        quiet | {"--server.address=0.0.0.0", "--server.allowedHosts=lab", "--browser.serverAddress=lab"}
        <= started[1]
    )
