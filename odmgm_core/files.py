"""The Python interface to files: the reader and the analysis that the dashboard and the command use."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from odmgm_core.analysis.project import Project
from odmgm_core.analysis.project_file import is_project, read_project
from odmgm_core.analysis.study import Study
from odmgm_core.errors import ODMGMError, ODMGMWarning
from odmgm_core.tables.read_options import ReadOptions
from odmgm_core.tables.reading import load, read_table


def read_frame(path: str | Path, **reading: Any) -> pd.DataFrame:
    """A table as the dashboard reads it: discrete columns as categories, and continuous ones as floats.

    An ID column becomes the index. Columns that are set aside are left out, with an `ODMGMWarning`, as is
    anything else that needs a look. `reading` overrides what is detected: sheet, encoding, separator,
    decimal, thousands, header_row, footer_rows, and missing (the list of markers).
    """
    project = Project.of(read_table(path, options=ReadOptions(**reading)))
    data = Study(project).dataset
    _report([*project.table.warnings, *data.warnings])
    return data.frame.set_axis(pd.Index(data.ids, name=data.id_column)) if data.id_column else data.frame


def one_vs_all(
    path: str | Path, class_column: str | None = None, *, workers: int | None = None
) -> pd.DataFrame:
    """The lines of `tests.csv` for a table with default settings, or for a saved project with its own.

    Classes run through joblib, so `joblib.parallel_config` chooses where. `workers` is its `n_jobs`; by
    default several run only where that pays.
    """
    content, name = load(Path(path)), Path(path).name
    saved = is_project(name, content)
    project = read_project(content) if saved else Project.of(read_table(content, name=name), class_column)
    if class_column not in (None, project.class_column):
        raise ODMGMError("A saved project has its class column already. Leave out `class_column`.")
    study = Study(project, workers=workers)
    _report(
        [
            *project.table.warnings,
            *study.dataset.warnings,
            *(study.cases.warnings if study.cases else ()),
            *study.notes(),
        ]
    )
    return (study.test_cases(study.cases, baseline=True) if study.cases else study.result()).long_table()


def _report(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, ODMGMWarning, stacklevel=3)
