from functools import partial

import numpy as np
import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.bootstrap import edge_frequencies
from odmgm_core.graphs.search import Search
from odmgm_core.tables.encoding import Rows


def frequencies(size, **settings):
    x, *noise = np.random.default_rng(0).normal(size=(4, size))
    frame = pd.DataFrame({"x": x, "strong": x + noise[0], "weak": 0.15 * x + noise[1], "none": noise[2]})
    return edge_frequencies(Rows.of(frame), dict.fromkeys(frame, 1e-6), Search(), pooled=False, **settings)


def test_a_strong_edge_is_always_found_and_a_weak_one_sometimes():
    shares = frequencies(300, resamples=40)
    assert next(iter(shares.items())) == (("x", "strong"), 1)
    assert 0.1 < shares["x", "weak"] < 0.9
    assert shares.get(("x", "none"), 0) < shares["x", "weak"]


def test_the_seed_fixes_the_result():
    run = partial(frequencies, 100, resamples=20)
    assert run(seed=1) == run(seed=1) != run(seed=2)


@pytest.mark.parametrize(("size", "resamples"), [(1, 10), (50, 0)])
def test_too_few_rows_or_resamples_are_refused(size, resamples):
    with pytest.raises(ODMGMError):
        frequencies(size, resamples=resamples)
