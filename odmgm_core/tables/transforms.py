"""Logarithms and square roots of measurements, applied alike to the reference and to cases."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from odmgm_core.errors import ODMGMError, check_choice, counted
from odmgm_core.tables.encoding import Rows
from odmgm_core.tables.names import quoted
from odmgm_core.tables.precision import least_sd, resolution

_Function = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Transform:
    noun: str
    forward: _Function
    backward: _Function
    outside: _Function
    domain: str


TRANSFORMS = {
    "none": Transform("value", np.asarray, np.asarray, np.isinf, "finite"),
    "log": Transform("logarithm", np.log, lambda y: np.exp(np.minimum(y, 700)), lambda x: x <= 0, "above 0"),
    "sqrt": Transform("square root", np.sqrt, lambda y: np.maximum(y, 0) ** 2, lambda x: x < 0, "from 0 up"),
}


def transformed(rows: Rows, transforms: Mapping[str, str], ids: np.ndarray) -> Rows:
    """The rows with each named transform applied. A value outside its domain raises."""
    columns = {}
    for name, kind in transforms.items():
        check_choice("a transform", kind, list(TRANSFORMS))
        transform = TRANSFORMS[kind]
        if len(bad := np.flatnonzero(transform.outside(rows[name]))):
            others = f", and in {counted(len(bad) - 1, 'more row')} it is outside too" if len(bad) > 1 else ""
            raise ODMGMError(
                f"The {transform.noun} of {quoted([name])} needs values {transform.domain}, but in row "
                f"{ids[bad[0]]} it is {rows[name][bad[0]]:g}{others}. Correct the value, "
                "or use another transform."
            )
        columns[name] = transform.forward(rows[name])
    return rows.replace(columns)


def transformed_floor(values: np.ndarray, kind: str) -> float:
    """`least_sd` on the transformed scale, from how far one recorded digit reaches at the median."""
    known, forward = values[~np.isnan(values)], TRANSFORMS[kind].forward
    if kind == "none" or not len(known):
        return least_sd(values)
    ends = forward(np.median(known) + np.array([0, resolution(known)]))
    return least_sd(forward(known), float(ends[1] - ends[0]))


def transformed_name(name: str, kind: str) -> str:
    return name if kind == "none" else f"{kind}({name})"
