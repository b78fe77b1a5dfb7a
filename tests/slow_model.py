"""The deviance as the method states it: one plain refit per case, sharing no code with the package."""

import math

import numpy as np
import pandas as pd


def g(x):
    return x * math.log(x) if x else 0.0


def h(x):
    return g(x - 1) - g(x)


def agrees(reference, case, names):
    return (reference[list(names)] == case[list(names)]).all(axis=1)


def discrete_term(reference, case, name, parents):
    joint, cell = agrees(reference, case, [name, *parents]).sum(), agrees(reference, case, parents).sum()
    return 2 * (h(joint + 1) - h(cell + 1))


def regression_term(reference, case, name, continuous, factors=(), least_df=1):
    """None where the fit has too few degrees of freedom, or cannot reach the case."""
    both = pd.concat([reference, case.to_frame().T], ignore_index=True)
    dummies = [pd.get_dummies(both[list(factor)].astype(str).agg("|".join, axis=1)) for factor in factors]
    levels = np.column_stack([np.ones(len(both)), *dummies]).astype(float)
    design, y = np.column_stack([levels, both[continuous].astype(float)]), both[name].to_numpy(float)
    if not len(reference) or np.linalg.matrix_rank(levels) > np.linalg.matrix_rank(levels[:-1]):
        return None
    x, z = design[:-1], design[-1]
    if len(x) - np.linalg.matrix_rank(x) < least_df:
        return None
    inverse = np.linalg.pinv(x, rtol=1e-13)
    sse = ((y[:-1] - x @ inverse @ y[:-1]) ** 2).sum()
    error, leverage = y[-1] - z @ inverse @ y[:-1], ((z @ inverse) ** 2).sum()
    return (len(x) + 1) * math.log1p(error**2 / ((1 + leverage) * sse))


def continuous_term(reference, case, name, discrete, continuous, model):
    tries = []
    if model == "inhomogeneous":
        tries.append((reference[agrees(reference, case, discrete)], continuous, (), 5))
    if discrete:
        factors = [[parent] for parent in discrete] if model == "main-effects" else [discrete]
        tries.append((reference, continuous, factors, 1))
    tries += [(reference, continuous[:kept], (), 1) for kept in range(len(continuous), -1, -1)]
    terms = (regression_term(rows, case, name, *how) for rows, *how in tries)
    return next((term for term in terms if term is not None), math.nan)


def slow_terms(reference, case, graph, model="inhomogeneous"):
    terms = {}
    for name in reference:
        parents = [parent for parent in graph.parents(name) if pd.notna(case[parent])]
        rows = reference[[name, *parents]].dropna()
        if pd.isna(case[name]):
            terms[name] = math.nan
        elif name in graph.discrete:
            terms[name] = discrete_term(rows, case, name, parents)
        else:
            discrete = [parent for parent in parents if parent in graph.discrete]
            terms[name] = continuous_term(
                rows, case[rows.columns], name, discrete, parents[len(discrete) :], model
            )
    return pd.Series(terms)
