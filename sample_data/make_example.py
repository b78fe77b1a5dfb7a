"""Writes example.csv: three simulated classes on the paper's six-vertex graph, with five planted outliers."""

from pathlib import Path

import pandas as pd

from odmgm_core import MixedGraph
from odmgm_core.model.simulation import CGModel

GRAPH = MixedGraph(["b", "c", "f"], ["a", "d", "e"], ["ab", "bc", "bd", "cd", "ce", "de"])
SHIFTS = {"north": (10, 20, 30), "south": (12.5, 20, 30), "west": (10, 23, 32)}
# Row, variable, and what is added to it.
PLANTED = [(16, "a", 9), (140, "e", -10), (377, "d", 11), (512, "a", -8), (803, "e", 12)]


def example() -> pd.DataFrame:
    parts = []
    for seed, (name, shift) in enumerate(SHIFTS.items()):
        rows = CGModel.random(GRAPH, seed).sample(300, seed)
        rows[list(GRAPH.continuous)] += list(shift)
        parts.append(rows[sorted(rows)].assign(**{"class": name}))
    table = pd.concat(parts, ignore_index=True)
    table.insert(0, "id", [f"case-{row + 1}" for row in table.index])
    for number, (row, variable, change) in enumerate(PLANTED, start=1):
        table.loc[row, variable] += change
        table.loc[row, "id"] = f"planted-{number}-{variable}"
    return table.round(2)


if __name__ == "__main__":
    example().to_csv(Path(__file__).with_name("example.csv"), index=False)
