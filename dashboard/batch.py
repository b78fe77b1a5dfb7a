"""`odmgm test`: run a project, say what was found, and write its files all or not at all."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import rich.progress
from rich.console import Console

from dashboard.flags import project_from
from dashboard.reports.full import full_report
from odmgm_core.analysis.checks.class_checks import all_checks, checks_table, screening_sentence
from odmgm_core.analysis.rates import rejection_rates
from odmgm_core.analysis.result import Result
from odmgm_core.analysis.study import Study
from odmgm_core.analysis.summary import NULL_NAMES, caveats, headline, rates_sentence
from odmgm_core.analysis.workbench import Progress
from odmgm_core.errors import ODMGMError, listing
from odmgm_core.graphs.files import write_graphs
from odmgm_core.tables.dataset import Dataset
from odmgm_core.tables.export import to_csv
from odmgm_core.tables.reading import Table

_OUTPUTS = ("tests.csv", "rates.csv", "checks.csv", "graphs.json", "report.html", "set_aside.csv")
_CHUNK_LINES = 200_000


def run(flags: SimpleNamespace) -> None:
    study = Study(project_from(flags), workers=flags.workers)
    project, cases = study.project, study.cases
    _check_folder(flags.out, [flags.table, flags.cases])
    _say(_reading(project.table, study.dataset))
    _say([f"  {kind}: {listing(names, 60)}" for kind, names in _roles(study).items() if names])
    if project.cases and cases:
        _say(_reading(project.cases, cases))

    with _progress() as progress:
        tested = study.test_cases(cases, progress, baseline=True) if cases else None
        own = study.result(progress)
        result = tested or own
        # Unlabelled cases have no rates, so the table's own rows give them.
        rates = rejection_rates(result if result.labels.notna().any() else own)
        files = {
            "tests.csv": _tests_csv(result),
            "rates.csv": [to_csv(rates)],
            "checks.csv": [to_csv(checks_table(all_checks(study, progress)))],
            "graphs.json": [write_graphs(study.stored_graphs())],
        }
        progress("Writing the results", 0)
        files["report.html"] = [full_report(study).encode()]
        if project.options.robust:
            files["set_aside.csv"] = [to_csv(study.set_aside())]
        _write(flags.out, files)

    noun = "case" if cases else "row"
    _say(
        [
            "",
            headline(result, noun),
            f"Verdicts are by {NULL_NAMES[result.null]}.",
            *caveats(result, noun),
            *study.notes(),
        ]
    )
    if not cases:
        _say([screening_sentence(study, own) if study.screening else rates_sentence(rates)])
    _say([f"Wrote {listing(files)} to {flags.out}."])


def printable(text: str) -> str:
    """The text without control characters, with which a file could command the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line), flush=True)


def _reading(table: Table, data: Dataset) -> list[str]:
    warnings = dict.fromkeys([*table.warnings, *data.warnings])
    notes = [note for note in (*table.notes, *data.notes) if note not in warnings]
    return [table.name, *(f"  {note}" for note in notes), *(f"  Check: {warning}" for warning in warnings)]


def _roles(study: Study) -> dict[str, Iterable[str]]:
    project = study.project
    return {
        "ID": [project.id_column] if project.id_column else [],
        "Classes": [] if study.screening else [f"{c} ({study.members(c).sum():,})" for c in study.classes],
        "Discrete": study.dataset.discrete,
        "Continuous": study.dataset.continuous,
        "No supplied graph, so learned": [
            c for c in study.classes if project.graphs and c not in project.graphs
        ],
    }


@contextmanager
def _progress() -> Iterator[Progress]:
    console = Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda doing, share: bar.update(task, description=doing, completed=share)


def _tests_csv(result: Result) -> Iterator[bytes]:
    step = max(1, _CHUNK_LINES // len(result.classes))
    for start in range(0, len(result.ids), step):
        content = to_csv(result.long_table(np.arange(start, min(start + step, len(result.ids)))))
        yield content.partition(b"\n")[2] if start else content


def _nearest_existing(out: Path) -> Path:
    return next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))


def _check_folder(out: Path, inputs: Iterable[Path | None]) -> None:
    nearest = _nearest_existing(out)
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise ODMGMError(f"{nearest} is not a folder that you can write to. Choose another --out.")
    read = {path.resolve() for path in inputs if path}
    for name in _OUTPUTS:
        if (out / name).resolve() in read or (out / name).is_dir():
            raise ODMGMError(f"The results would overwrite {out / name}. Choose another --out.")


def _write(out: Path, files: Mapping[str, Iterable[bytes]]) -> None:
    """Write all files out of sight on the same disk, and only then move them into place."""
    try:
        with tempfile.TemporaryDirectory(prefix=".odmgm-", dir=_nearest_existing(out)) as staging:
            for name, chunks in files.items():
                with (Path(staging) / name).open("wb") as file:
                    file.writelines(chunks)
            out.mkdir(parents=True, exist_ok=True)
            for name in _OUTPUTS:
                if name in files:
                    (Path(staging) / name).replace(out / name)
                else:
                    (out / name).unlink(missing_ok=True)  # It would describe an earlier run.
    except OSError as error:
        raise ODMGMError(
            f"The results cannot be written to {out}: {error.strerror}. Choose another --out."
        ) from error
