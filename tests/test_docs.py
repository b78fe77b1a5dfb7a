import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from dashboard.cli import command
from odmgm_core.graphs.files import read_graphs

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}


def examples(language, start=""):
    return [
        pytest.param(code, id=path.name)
        for path, text in PAGES.items()
        for code in re.findall(rf"```{language}\n({start}.*?)```", text, re.DOTALL)
    ]


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch, quick_forests):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples_run(code):
    exec(code, {})


@pytest.mark.parametrize("line", examples("sh", "odmgm test"))
def test_commands_run(line, tmp_path):
    words = [str(tmp_path) if word == "results" else word for word in shlex.split(line)[1:]]
    done = CliRunner().invoke(command, words)
    assert done.exit_code == 0
    assert (tmp_path / "report.html").exists()
    if line in PAGES[ROOT / "docs" / "guide.md"]:
        none, one, several = re.search(
            r"(\d+) of 303 .* no class, (\d+) .*, and (\d+) in", done.stdout
        ).groups()
        assert (
            f"{none} are plausible in no class, {one} in exactly one and {several} in"
            in PAGES[ROOT / "docs" / "guide.md"]
        )


@pytest.mark.parametrize("text", examples("json"))
def test_the_graph_file_example_opens(text):
    assert read_graphs(text.encode())["no disease"].learned


def test_every_flag_is_documented():
    flags = {
        flag
        for one in get_command(command).commands.values()
        for option in one.params
        for flag in option.opts
    }
    documented = set(re.findall(r"--(?:no-)?([a-z-]+)", " ".join(PAGES.values())))
    assert {flag[2:] for flag in flags if flag.startswith("--")} <= documented


def test_links_and_pictures_lead_somewhere():
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            assert target.exists(), target
            if anchor:
                assert anchor in [
                    title.lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", PAGES[target], re.M)
                ]
