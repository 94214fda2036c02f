"""Scans of the real set for the long tests. They are kept where `make experiment` keeps its own."""

import csv
import functools
from dataclasses import replace

from impactbench.monitor import Settings
from impactbench.runs.audit.auditing import denser_settings
from impactbench.runs.batch import scan_batch
from impactbench.sources import Designation
from impactbench.sources.store import read_scan
from run import OUT, SPAN

DEFAULT = Settings(**SPAN)
WAYS = {"densified": DEFAULT, "random": replace(DEFAULT, search="random"), "denser": denser_settings(DEFAULT)}


class RealSet:
    """The 300 asteroids that were on Sentry in 2016 and were never seen again, by their files' names."""

    def __init__(self, folder):
        self._folder = folder

    @functools.cached_property
    def release(self):
        """The first release's cost and remainder, by name."""
        with (self._folder / "sentry_2016_release.tsv").open() as file:
            return {row["name"]: row for row in csv.DictReader(file, delimiter="\t")}

    def path(self, name):
        return self._folder / "sentry_2016_listed" / f"{name}.txt"

    def scans(self, way, names):
        assert not scan_batch(map(self.path, names), OUT / way, **vars(WAYS[way])).failures
        return {name: read_scan(OUT / way, Designation.parse(name).name) for name in names}
