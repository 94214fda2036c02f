"""Two lists made ready to be held against each other."""

import math
from dataclasses import dataclass

import pandas as pd

from ..monitor.orbits.timescales import mjd_of
from ..sources.lists.impactor_list import ImpactorList
from ..stats.samples import as_list, in_order, object_facts

ANSWERED = ("ok", "removed")  # statuses under which an object with no row has no virtual impactor


@dataclass(frozen=True, eq=False)
class Side:
    """One of two lists, with its objects under the names that both use."""

    listing: ImpactorList
    table: pd.DataFrame  # designation, mjd_utc and probability, sorted by them
    status: pd.Series  # by designation, of every object that the list names
    facts: pd.DataFrame  # by designation

    @property
    def objects(self) -> pd.Index:
        """Those whose virtual impactors the list knows, even if there are none."""
        return self.status.index[self.status.isin(ANSWERED)].union(self.table["designation"].unique())

    def span(self, tolerance_d: float) -> tuple[float, float]:
        """The times that the list covers: a scan's own word, or else from its date to its last impactor."""
        times = self.table["mjd_utc"]
        if stated := self.listing.span_mjd_utc:
            return min(stated[0], times.min()), max(stated[1], times.max())  # an empty list's NaN never wins
        if times.empty:
            return -math.inf, math.inf
        published = mjd_of(self.listing.date) if self.listing.date else math.inf
        return min(published, times.min() - tolerance_d), times.max() + tolerance_d


def sides(a: ImpactorList | pd.DataFrame, b: ImpactorList | pd.DataFrame) -> tuple[Side, Side]:
    """Both lists. An object that has been numbered goes by its number, if either list knows both names."""
    lists = as_list(a), as_list(b)
    numbers = {
        alias: number
        for listing in lists
        if listing.objects is not None
        for alias, number in listing.objects.table[["alias", "designation"]].dropna().to_numpy()
    }
    return _side(lists[0], numbers), _side(lists[1], numbers)


def _side(listing: ImpactorList, numbers: dict[str, str]) -> Side:
    def renamed(table: pd.DataFrame) -> pd.DataFrame:
        names = table["designation"]
        return table.assign(designation=names.map(numbers).astype(str).fillna(names)) if numbers else table

    table = in_order(renamed(listing.table), timed=True)
    if listing.objects is None:
        return Side(listing, table, pd.Series(index=pd.Index([], dtype=str), dtype=str), object_facts())
    objects = renamed(listing.objects.table)
    return Side(listing, table, objects.groupby("designation")["status"].first(), object_facts(objects))
