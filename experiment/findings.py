"""The tables of docs/experiment.md, from the lists that `run.py` stores. Intervals are 95%, by object."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from impactbench.common.arrays import Flags, Floats
from impactbench.fixtures import POPULATION
from impactbench.monitor.orbits.timescales import mjd_of
from impactbench.runs.audit.recall import found_in
from impactbench.sources import ImpactorList, read_impactors
from impactbench.sources.store import read_run
from impactbench.stats import Estimate, analyse, fit_alpha
from impactbench.stats.shares import COMPLETE_SHARE
from run import SPAN, WAYS

RESAMPLES = 2000
EDGES = 10 ** np.arange(-7.5, -5.49, 0.25)
SLOW_KM_S = 6.0


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, row))} |")


def ratio(above: Floats, below: Floats) -> Estimate:
    """The ratio of two sums over the same objects."""
    if not below.sum():
        return Estimate(reason="none")
    draws = np.random.default_rng(0).integers(len(above), size=(RESAMPLES, len(above)))
    with np.errstate(all="ignore"):
        low, high = np.nanquantile(above[draws].sum(axis=1) / below[draws].sum(axis=1), [0.025, 0.975])
    return Estimate(above.sum() / below.sum(), (low, high))


def limit_by_recall(probabilities: list[Floats], found: list[Flags]) -> Estimate:
    """Where the true impactors found, less 0.9 of all, peak when counted from the likeliest down."""
    owners = np.repeat(np.arange(len(found)), [len(own) for own in found])
    order = np.argsort(-np.concatenate(probabilities))
    ranked, surplus = np.concatenate(probabilities)[order], np.concatenate(found)[order] - COMPLETE_SHARE
    draws = np.random.default_rng(0).multinomial(len(found), np.full(len(found), 1 / len(found)), RESAMPLES)
    limits = [ranked[np.cumsum(surplus * weights[owners[order]]).argmax()] for weights in draws]
    low, high = np.quantile(limits, [0.025, 0.975])
    return Estimate(ranked[np.cumsum(surplus).argmax()], (low, high))


def per_object(folder: Path, listing: ImpactorList) -> pd.DataFrame:
    entries = pd.DataFrame(read_run(folder)["objects"]).set_index("designation").sort_index()
    likely = listing.table[listing.table["probability"] >= 1e-7]
    return entries.assign(likely=likely.groupby("designation").size()).fillna({"likely": 0})


def print_gains(objects: dict[str, pd.DataFrame]) -> None:
    columns = {"impactor_count": "VIs", "likely": "VIs of 1e-7 or more", "orbits_flown": "orbits flown"}
    rows: list[list[object]] = [
        [way, *(f"{table[column].sum():,.0f}" for column in columns), (table["impactor_count"] > 0).sum()]
        for way, table in objects.items()
    ]
    for before, after in pairwise(objects):
        gains = (
            ratio(*(objects[way][column].to_numpy(float) for way in (after, before))) for column in columns
        )
        rows.append([f"{after} / {before}", *(f"{gain:.2f}" for gain in gains), ""])
    print_table("The gain from each step", ["", *columns.values(), "objects with VIs"], rows)
    default = objects["densified"]
    cost = (default["orbits_flown"] / objects["probability"]["orbits_flown"]).median()
    print(f"\n{len(default)} objects; densifying flies {cost:.2f} times the orbits in the median;")
    print(f"{default['budget_spent'].sum()} spent their budget.")


def print_laws(listings: dict[str, ImpactorList]) -> None:
    found = {way: analyse(listing) for way, listing in listings.items()}
    rows = [
        ["alpha, likelihood, from 1e-6", *(f"{s.probability_law.alpha:.2f}" for s in found.values())],
        ["alpha, regression", *(f"{s.probability_law.regression_alpha:.2f}" for s in found.values())],
        ["beta, i < 5 degrees", *(f"{s.time_law.beta:.2f}" for s in found.values())],
        ["beta, all inclinations", *(f"{s.time_law_all_inclinations.beta:.2f}" for s in found.values())],
        [
            "effective completeness from the list alone",
            *(f"{s.completeness.effective:.1e}" for s in found.values()),
        ],
    ]
    print_table("Both laws", ["", *found], rows)


def print_recall(listings: dict[str, ImpactorList]) -> None:
    """Each way against the denser scan, one to one, by bin."""
    names = [entry["designation"] for entry in read_run(POPULATION / "denser")["objects"]]
    edges = np.append(EDGES, 1.0)

    def rows_of(way: str, name: str) -> list[Any]:
        table = listings[way].table
        return list(table[table["designation"] == name].sort_values("mjd_utc").itertuples())

    dense = {name: rows_of("denser", name) for name in names}
    probabilities = [np.array([impactor.probability for impactor in dense[name]]) for name in names]
    found = {way: [found_in(rows_of(way, name), dense[name]) for name in names] for way in WAYS}
    true = np.array([np.histogram(own, edges)[0] for own in probabilities])

    def recall(way: str, bins: slice) -> Estimate:
        pairs = zip(probabilities, found[way], strict=True)
        counts = np.array([np.histogram(own[hits], edges)[0] for own, hits in pairs])
        return ratio(counts[:, bins].sum(axis=1), true[:, bins].sum(axis=1))

    spans = {f"{low:.1e} to {high:.1e}": slice(k, k + 1) for k, (low, high) in enumerate(pairwise(edges))}
    spans = dict(reversed(spans.items())) | {"all of 1e-7 or more": slice(2, None)}
    rows = [
        [label, true[:, bins].sum(), *(f"{recall(way, bins):.3f}" for way in WAYS)]
        for label, bins in spans.items()
    ]
    rows.append(
        ["effective completeness", "", *(f"{limit_by_recall(probabilities, found[way]):.1e}" for way in WAYS)]
    )
    print_table(f"True recall on {len(names)} objects", ["probability", "VIs", *WAYS], rows)


def print_bend(tables: dict[str, pd.DataFrame]) -> None:
    decades = [(1e-5, 1.0), (1e-6, 1e-5), (1e-7, 1e-6), (1e-8, 1e-7)]
    rows = [
        [name, *(f"{fit_alpha(table, *decade):.2f}" for decade in decades)] for name, table in tables.items()
    ]
    print_table("Alpha by range", ["", *(f"{low:g} to {high:g}" for low, high in decades)], rows)


def print_gaps(listings: dict[str, ImpactorList]) -> None:
    gaps = {name: analyse(listing).completeness.bins for name, listing in listings.items()}
    gaps = {name: bins[bins["centre"].between(1e-7, 1e-6)][::-1] for name, bins in gaps.items() if len(bins)}
    rows = [
        [name, *(f"{Estimate(b.ratio, (b.ratio_low, b.ratio_high)):.2f}" for b in bins.itertuples())]
        for name, bins in gaps.items()
    ]
    centres = next(iter(gaps.values()))["centre"]
    print_table("Found over the law fitted from 1e-6", ["", *(f"{centre:.1e}" for centre in centres)], rows)


def print_subsets(table: pd.DataFrame) -> None:
    years = (table["mjd_utc"] - mjd_of(SPAN["as_of"])) / 365.25
    speed = table["v_inf_km_s"].fillna(0.0)  # a bound encounter has none
    subsets = {f"first {span} years": years < span for span in (25, 50, 75, 100)}
    subsets |= {f"under {SLOW_KM_S:g} km/s": speed < SLOW_KM_S, "faster": speed >= SLOW_KM_S}
    rows = [
        [
            name,
            (table["probability"][rows] >= 1e-7).sum(),
            *(f"{fit_alpha(table[rows], low):.2f}" for low in (1e-6, 1e-7)),
        ]
        for name, rows in subsets.items()
    ]
    print_table("Alpha by span and speed", ["", "VIs of 1e-7 or more", "from 1e-6", "from 1e-7"], rows)


def main() -> None:
    listings = {way: read_impactors(POPULATION / way) for way in WAYS}
    print_gains({way: per_object(POPULATION / way, listing) for way, listing in listings.items()})
    print_laws(listings)
    print_subsets(listings["densified"].table)
    listings["denser"] = read_impactors(POPULATION / "denser")
    print_recall(listings)
    print(
        f"\n{per_object(POPULATION / 'denser', listings['denser'])['budget_spent'].sum()} spent their budget."
    )
    print_gaps(listings)
    print_bend({way: listing.table for way, listing in listings.items()})


if __name__ == "__main__":
    main()
