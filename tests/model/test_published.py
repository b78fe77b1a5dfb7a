"""Against the paper's authors' numbers."""

import json

import numpy as np
import pandas as pd

from odmgm_core import ODMGM, MixedGraph


def test_the_210_cover_type_deviances_match_the_authors(reference_data):
    folder = reference_data / "covertype"
    data, published = pd.read_csv(folder / "covertype.csv"), pd.read_csv(folder / "deviances.csv")
    assert len(published) == 210
    for name, graph in json.loads((folder / "graphs.json").read_text())["graphs"].items():
        lines = published[published.tested_class == int(name)]
        model = ODMGM(MixedGraph(**graph)).fit(data[int(name) == data.X55])
        np.testing.assert_allclose(
            model.test(data.iloc[lines.row - 1]).deviance, lines.deviance, atol=1e-5, rtol=0
        )
