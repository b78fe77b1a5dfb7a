"""Speed against IsolationForest, growth with size, and the dashboard's delays: `python -m benchmarks.speed`.

Name parts (ratios, sizes, browser) to run only those.
"""

import json
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pandas as pd
from sklearn.ensemble import IsolationForest
from threadpoolctl import threadpool_limits

from benchmarks.reference_data import folder
from benchmarks.timing import seconds
from odmgm_core import ODMGM, MixedGraph
from odmgm_core.model.simulation import CGModel

REPEATS = 5
SIZES = [(20_000, 50, 7), (200_000, 50, 7), (581_000, 50, 7), (20_000, 300, 7), (20_000, 50, 30)]


def for_each_class(
    frame: pd.DataFrame, labels: pd.Series, test: Callable[[str, pd.DataFrame], object]
) -> None:
    for name, reference in frame.groupby(labels):
        test(str(name), reference)


def ratios() -> None:
    root = folder() / "covertype"
    frame = pd.read_csv(root / "covertype.csv")
    labels, graphs = frame.pop("X55"), json.loads((root / "graphs.json").read_text())["graphs"]
    methods = {
        "IsolationForest": lambda name, rows: IsolationForest().fit(rows).score_samples(frame),
        "Graphs given": lambda name, rows: ODMGM(MixedGraph(**graphs[name])).fit(rows).test(frame),
        "Graphs and folds learned": lambda name, rows: ODMGM().fit(rows).test(frame),
    }
    with threadpool_limits(1):
        # The methods take turns, so that a change in the machine's load falls on all of them.
        times = np.array(
            [
                [seconds(partial(for_each_class, frame, labels, m)) for m in methods.values()]
                for _ in range(REPEATS)
            ]
        )
    print("\n| Cover type, 140,000 tests | Seconds | × IsolationForest | Range |\n| --- | --: | --: | --: |")
    for name, own, ratio in zip(methods, times.T, (times / times[:, :1]).T, strict=True):
        print(
            f"| {name} | {np.median(own):.2f} | {np.median(ratio):.2f} | "
            f"{ratio.min():.2f}–{ratio.max():.2f} |"
        )


def simulated(rows: int, columns: int, classes: int) -> tuple[pd.DataFrame, pd.Series]:
    """Four fifths of the columns are binary, as in cover type. Each class has its own model on one graph."""
    discrete, continuous = [f"d{k}" for k in range(columns * 4 // 5)], [f"x{k}" for k in range(columns // 5)]
    edges = [(name, discrete[(k - 1) // 2]) for k, name in enumerate(discrete) if k]
    edges += [
        (name, other)
        for k, name in enumerate(continuous)
        for other in (*discrete[:2], *continuous[max(k - 2, 0) : k])
    ]
    graph = MixedGraph(discrete, continuous, edges)
    parts = [CGModel.random(graph, k).sample(rows // classes, k).round(2) for k in range(classes)]
    for part in parts:
        part[discrete] = (part[discrete] == "yes").astype(int)
    frame = pd.concat(parts, ignore_index=True)
    return frame, pd.Series(np.repeat(range(classes), rows // classes))


def _time_and_memory(rows: int, columns: int, classes: int) -> tuple[float, float]:
    frame, labels = simulated(rows, columns, classes)
    with threadpool_limits(1):
        taken = seconds(
            partial(for_each_class, frame, labels, lambda name, own: ODMGM().fit(own).test(frame))
        )
    return taken, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**30 if sys.platform == "darwin" else 2**20
    )


def sizes() -> None:
    print(
        "\n| Rows | Columns | Classes | Seconds | × the first | Peak GB |\n| --: | --: | --: | --: "
        "| --: | --: |"
    )
    # A process each, so that each peak is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        found = list(pool.map(_time_and_memory, *zip(*SIZES, strict=True)))
    for (rows, columns, classes), (taken, peak) in zip(SIZES, found, strict=True):
        print(f"| {rows:,} | {columns} | {classes} | {taken:.1f} | {taken / found[0][0]:.1f} | {peak:.2f} |")


def browser() -> None:
    from benchmarks.delays import report

    report(folder() / "covertype" / "covertype.csv")


PARTS = {"ratios": ratios, "sizes": sizes, "browser": browser}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
