"""Synthetic virtual impactors with places along a line, and the lists that other solutions would give."""

import datetime as dt

import numpy as np
import pandas as pd
from impactbench.monitor import Scan, Settings, VirtualImpactor, Witness
from impactbench.sources.store import write_scans
from scipy.stats import norm

YEAR_D = 365.256363
ARC = (60_000.0, 60_010.0)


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


def as_scan(folder, table, searches=None, until=dt.date(2126, 1, 1)):
    """The table as a scan's folder. Each witness's first coordinate is its sigma, to know it by."""
    scans = []
    for name, rows in table.sort_values("mjd_utc").groupby("designation"):
        impactors = tuple(
            VirtualImpactor(
                *(
                    row.mjd_utc,
                    row.probability,
                    row.sigma,
                    0.0,
                    0.5,
                    0.01,
                    1e5,
                    row.v_inf_km_s,
                    None,
                    None,
                    None,
                ),
                Witness(ARC[0], (row.sigma, 0, 0, 0, 0, 0), (0, 0, 0, 0)),
            )
            for row in rows.itertuples()
        )
        settings = Settings(as_of=dt.date(2026, 2, 1), until=until)
        unresolved = (searches or {}).get(name, ())
        remainder = sum(search.probability_bound for search in unresolved)
        facts = (ARC[0], ARC, 3.0, 24.0, "straight", 4719, 5000, 1e-7)
        scans.append(Scan(name, settings, *facts, impactors, unresolved, remainder, False, (), (), None))
    write_scans(folder, scans)
    return folder
