"""The tables of docs/findings.md, from the stored lists: `python experiment/findings.py [DATA]`.

DATA is the folder of the agencies' files, as for the tests.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import gaps
import laws
from impactbench.compare.referee import as_referee
from impactbench.fixtures import SENTRY_2016
from impactbench.sources import read_impactors, read_objects
from run import WAYS
from tables import Lists, markdown, names_in, only

AGENCIES = {
    "Sentry": "jpl/sentry/mode_V/sentry_all_VIs_2026-02.csv",
    "ESA": "esa/vi/esa_all_VIs_2026-02.ecsv",
}
OBJECTS = "mpc/risk_list_objects_mpc_2026-02-12.csv"
SAMPLINGS = "uniform", "probability", "densified"  # each adds one step to the one before


def stored(ours: Lists) -> str:
    rows = [[f"`{way}`", len(listing.scans), f"{len(listing):,}"] for way, listing in ours.items()]
    return markdown(["List", "Objects", "VIs"], rows)


def findings(data: Path) -> Iterator[str]:
    ours = {way: read_impactors(SENTRY_2016 / way) for way in WAYS}
    agencies = {name: read_impactors(data / path) for name, path in AGENCIES.items()}
    referee, default = as_referee(SENTRY_2016 / "densified"), {"densified": ours["densified"]}
    others = {way: listing for way, listing in ours.items() if way not in default}
    shared = names_in(*default.values(), *agencies.values())

    yield stored(ours)
    yield gaps.completeness(agencies | others, referee)
    yield gaps.causes(agencies | others, referee)
    yield laws.found_over_law({name: only(each, shared) for name, each in (default | agencies).items()})
    yield laws.bend(ours["densified"])
    real = {way: ours[way] for way in SAMPLINGS}
    yield laws.laws(real | agencies, read_objects(data / OBJECTS))
    yield laws.gains(real)
    yield gaps.subsets(agencies, referee)
    yield gaps.lacked_by_both(agencies, {way: others[way] for way in others if way not in SAMPLINGS}, referee)


def main() -> None:
    usual = os.environ.get("IMPACTBENCH_DATA", Path(__file__).parents[2] / "shared" / "data")
    data = Path(sys.argv[1] if sys.argv[1:] else usual)
    if absent := [path for path in (*AGENCIES.values(), OBJECTS) if not (data / path).is_file()]:
        raise SystemExit(f"{data} has no {absent[0]}; give the folder of the agencies' files")
    for table in findings(data):
        print(table, end="\n\n", flush=True)


if __name__ == "__main__":
    main()
