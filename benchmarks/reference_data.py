"""The published data sets that the benchmarks read. The project does not ship them."""

import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd


@dataclass(frozen=True, eq=False)
class Labelled:
    """Discrete columns are categorical, and the others float."""

    frame: pd.DataFrame
    labels: pd.Series


def folder() -> Path:
    if not (path := os.environ.get("ODMGM_REFERENCE_DATA")):
        sys.exit("Set ODMGM_REFERENCE_DATA to the folder that holds covertype/ and tables/.")
    return Path(path).resolve()


def real_tables(root: Path) -> dict[str, Labelled]:
    tables = {}
    for name, about in sorted(json.loads((root / "tables" / "index.json").read_text()).items()):
        types = dict.fromkeys(about["discrete"], "category") | dict.fromkeys(about["continuous"], "float")
        frame = pd.read_csv(root / "tables" / f"{name}.csv", keep_default_na=False, na_values=["", "NA"])
        tables[name] = Labelled(frame[[c for c in frame if c in types]].astype(types), frame[about["class"]])
    return tables
