"""Synthetic virtual impactors with places along a line, and the lists that other solutions would give."""

import numpy as np
import pandas as pd
from scipy.stats import norm

YEAR_D = 365.256363


def true_impactors(seed, objects=30, each=14):
    """Each object returns in `each` of 60 years, within hours of one date, as a resonant orbit does."""
    random = np.random.default_rng(seed)
    tables = []
    for k in range(objects):
        sigma, years = random.uniform(-2.5, 2.5, each), random.choice(60, each, replace=False)
        days = 70_000 + random.uniform(0, 365) + years * YEAR_D + random.normal(0, 0.15, each)
        lengths = 10 ** random.uniform(-6.7, -3.7, each)  # in sigmas
        columns = {"mjd_utc": days, "sigma": sigma, "probability": lengths * norm.pdf(sigma)}
        tables.append(pd.DataFrame({"designation": f"synthetic {k}", **columns, "v_inf_km_s": 12.0}))
    return pd.concat(tables, ignore_index=True)


def on_solution(truth, shift, scale, seed=0):
    """The same impactors as another system prints them. `shift` and `scale` may differ from row to row."""
    random = np.random.default_rng(seed)
    sigma = shift + scale * truth["sigma"]
    gain = abs(scale) * norm.pdf(sigma) / norm.pdf(truth["sigma"])
    return truth.assign(
        mjd_utc=truth["mjd_utc"] + random.normal(0, 0.005, len(truth)),
        sigma=sigma + random.normal(0, 0.005, len(truth)),
        probability=truth["probability"] * gain * random.lognormal(0, 0.05, len(truth)),
        v_inf_km_s=np.nan,
    )
