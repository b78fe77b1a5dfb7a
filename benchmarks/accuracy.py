"""False alarms and power on real tables, by outer cross-validation: `python -m benchmarks.accuracy`.

Each class with enough rows is split in five. A method learns from four parts, then tests the fifth (false
alarms) and a fifth of every other class (power). So each row meets each class once, and is never seen before.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.neighbors import NearestNeighbors

from benchmarks.reference_data import Labelled, folder, real_tables
from odmgm_core import ODMGM, Search
from odmgm_core.analysis.baseline import Strangeness, baseline_p_values, isolation
from odmgm_core.tables.encoding import Rows

ALPHA = 0.05
FOLDS = 5
LEAST_ROWS = 25
"""Four fifths of this are enough for a calibrated p-value to reach alpha."""

Method = Callable[[pd.DataFrame, pd.DataFrame], np.ndarray]
Spoil = Callable[[pd.DataFrame, np.random.Generator], pd.DataFrame]


def odmgm(
    reference: pd.DataFrame, cases: pd.DataFrame, p: str = "p_calibrated", **settings: object
) -> np.ndarray:
    model = ODMGM(discrete=list(reference.select_dtypes("category"))).set_params(**settings)
    return model.fit(reference).test(cases)[p].to_numpy()


def ranked(strangeness: Strangeness, reference: pd.DataFrame, cases: pd.DataFrame) -> np.ndarray:
    rows = Rows.of(pd.concat([reference, cases]))
    return baseline_p_values(rows, np.arange(len(rows)) < len(reference), 0, strangeness)[len(reference) :]


def neighbour_distance(train: np.ndarray, test: np.ndarray, seed: int) -> np.ndarray:
    """The mean distance to the five nearest rows. Measurements are standardised, and a gap is at the mean."""
    indicator = (np.isin(train, (0, 1)) | np.isnan(train)).all(axis=0)
    mean, sd = np.nanmean(train, axis=0), np.where(indicator, 1, np.nanstd(train, axis=0) + 1e-9)
    train, test = (np.nan_to_num((features - mean) / sd) for features in (train, test))
    return NearestNeighbors(n_neighbors=5).fit(train).kneighbors(test)[0].mean(axis=1)


METHODS: dict[str, Method] = {
    "default": odmgm,
    "paper's null": partial(odmgm, p="p_model"),
    "homogeneous": partial(odmgm, model="homogeneous"),
    "main-effects": partial(odmgm, model="main-effects"),
    "combined": partial(odmgm, statistic="combined"),
    "robust": partial(odmgm, robust=True),
    "forest": partial(odmgm, search=Search(method="forest")),
    "IsolationForest": partial(ranked, isolation),
    "5-NN": partial(ranked, neighbour_distance),
}


def measure(table: Labelled, method: Method, spoil_cases: Spoil | None = None) -> tuple[float, float]:
    """The share of own rows excluded, and that of other rows, averaged over pairs of classes."""
    rng, labels = np.random.default_rng(0), table.labels
    fold = labels.groupby(labels).transform(lambda rows: rng.permutation(len(rows)) % FOLDS).astype(int)
    own, power = [], []
    for name in labels.value_counts().loc[lambda sizes: sizes >= LEAST_ROWS].index.sort_values():
        p = pd.Series(np.nan, labels.index)
        for k in range(FOLDS):
            cases = table.frame[fold == k]
            cases = spoil_cases(cases, rng) if spoil_cases else cases
            p[fold == k] = method(table.frame[(labels == name) & (fold != k)], cases)
        excluded = p.dropna() <= ALPHA
        own.append(excluded[labels == name])
        power += excluded.groupby(labels).mean().drop(name).tolist()
    return pd.concat(own).mean(), float(np.mean(power))


def blank_cells(frame: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return frame.mask(rng.random(frame.shape) < 0.15)


def blank_half_the_columns(frame: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return frame.mask(np.broadcast_to(rng.permutation(frame.shape[1]) % 2 == 0, frame.shape))


def blank_discrete_columns(frame: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return frame.mask(np.broadcast_to(frame.dtypes == "category", frame.shape))


def gap_trials(table: Labelled) -> dict[str, Callable[[], tuple[float, float]]]:
    complete = table.frame.notna().all(axis=1)
    whole = Labelled(table.frame[complete], table.labels[complete])
    blanked = Labelled(blank_cells(table.frame, np.random.default_rng(1)), table.labels)
    return {
        "Its real gaps": partial(measure, table, odmgm),
        "15% of all cells blanked too": partial(measure, blanked, odmgm),
        "Half of each case's columns absent": partial(measure, table, odmgm, blank_half_the_columns),
        "Each case's discrete columns absent": partial(measure, table, odmgm, blank_discrete_columns),
        **{
            f"Complete rows, {name}": partial(measure, whole, METHODS[name])
            for name in ("default", "combined", "IsolationForest")
        },
    }


def show(title: str, table: pd.DataFrame) -> None:
    """As Markdown, in percent."""
    lines = [["", *table.columns], ["---", *["--:"] * table.shape[1]]]
    lines += [[name, *(f"{100 * value:.1f}" for value in values)] for name, values in table.iterrows()]
    print(f"\n{title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def main() -> None:
    tables, parallel = real_tables(folder()), Parallel(-1)
    trials = gap_trials(tables["goldman_osteometric"])
    found = parallel(delayed(trial)() for trial in trials.values())
    show("goldman_osteometric at 5%", pd.DataFrame(found, list(trials), ["False alarms", "Power"]))

    found = parallel(
        delayed(measure)(table, method) for table in tables.values() for method in METHODS.values()
    )
    for title, values in zip(("False alarms at 5%", "Power at 5%"), np.transpose(found), strict=True):
        table = pd.DataFrame(values.reshape(len(tables), -1), list(tables), list(METHODS))
        table.loc["**mean**"] = table.mean()
        show(title, table)


if __name__ == "__main__":
    main()
