"""The tables that ship with the dashboard, and the paper's, which is downloaded on request."""

import tempfile
from dataclasses import dataclass

from dashboard.resources import resource
from odmgm_core.analysis.project import Project
from odmgm_core.errors import ODMGMError, check_choice
from odmgm_core.tables.reading import read_table

_COVER_TYPE_ROWS = 20_000
# The paper drops four soil types that almost never occur.
_COVER_TYPE_DROPPED = ("X21", "X22", "X50", "X51")


@dataclass(frozen=True)
class Sample:
    title: str
    about: str
    class_column: str


SAMPLES = {
    "penguins": Sample("Penguins", "Three species that separate well: the best first look", "species"),
    "heart": Sample("Heart disease", "Patients in two classes that overlap", "diagnosis"),
    "glass": Sample("Forensic glass", "Measurements only, and some classes too small to judge", "glass type"),
    "example": Sample("Simulated", "The paper's six-variable graph, with planted outliers", "class"),
}


def open_sample(name: str) -> Project:
    check_choice("a sample", name, list(SAMPLES))
    return Project.of(read_table(resource("sample_data") / f"{name}.csv"), SAMPLES[name].class_column)


def download_cover_type() -> Project:
    """A stratified sample of the forest cover type data, with the paper's column names."""
    from sklearn.datasets import fetch_covtype

    try:
        with tempfile.TemporaryDirectory() as folder:
            frame = fetch_covtype(data_home=folder, as_frame=True, n_retries=1).frame
    except Exception as error:  # the network, the disk and the checksum each fail in their own way
        raise ODMGMError(
            "The cover type data could not be downloaded. Check the connection and try again, "
            "or upload a copy."
        ) from error
    frame.columns = [f"X{k}" for k in range(1, frame.shape[1] + 1)]
    sample = (
        frame.groupby("X55").sample(frac=min(1, _COVER_TYPE_ROWS / len(frame)), random_state=0).sort_index()
    )
    content = sample.drop(columns=list(_COVER_TYPE_DROPPED)).astype(int).to_csv(index=False).encode()
    return Project.of(read_table(content, name="cover type.csv"), "X55")
