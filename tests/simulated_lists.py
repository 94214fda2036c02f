"""Synthetic lists whose laws, clustering and losses are known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from impactbench.sources.lists.impactor_list import ImpactorList
from scipy.special import ndtr

LAST_YEAR = 105.0


@dataclass(frozen=True)
class Truth:
    """Impactors follow both laws exactly, and each is found with the chance min(1, (IP / knee)^steepness).

    Objects differ widely in their number of impactors, and those of one object are alike in probability
    and in time: they share the part `clustering` of the variance, through a Gaussian copula.
    With a `bend`, the exponent is `alpha` at 1e-6 and grows by so much in each decade.
    """

    alpha: float = 2 / 3
    beta: float = 3.0
    knee: float = 4e-7
    steepness: float = 1.0
    objects: int = 400
    large_per_object: float = 5.0  # of 1e-6 or more
    clustering: float = 0.2
    floor: float = 4e-8
    bend: float = 0.0

    @property
    def effective_completeness(self):
        return self.knee * 0.9 ** (1 / self.steepness)

    def simulate(self, seed):
        """All impactors, with the column `found`, and their objects."""
        random = np.random.default_rng(seed)
        mean = self.large_per_object * (1e-6 / self.floor) ** self.alpha
        sizes = random.poisson(mean * random.lognormal(-0.5, 1.0, self.objects))
        owner = np.repeat(np.arange(self.objects), sizes)

        def uniform():
            shared, own = random.normal(size=self.objects)[owner], random.normal(size=len(owner))
            return ndtr(np.sqrt(self.clustering) * shared + np.sqrt(1 - self.clustering) * own)

        objects = pd.DataFrame(
            {
                "designation": [f"synthetic-{k:05d}" for k in range(self.objects)],
                "inclination_deg": random.exponential(4.0, self.objects),
                "mid_arc_mjd": random.uniform(58_000, 61_000, self.objects),
            }
        )
        probability = (1 + uniform() * (self.floor**-self.alpha - 1)) ** (-1 / self.alpha)
        if self.bend:
            probability = self._bent(probability)
        years = LAST_YEAR * uniform() ** (1 / self.beta)
        impactors = pd.DataFrame(
            {
                "designation": objects["designation"].to_numpy()[owner],
                "mjd_utc": objects["mid_arc_mjd"].to_numpy()[owner] + 365.25 * years,
                "probability": probability,
                "found": random.random(len(owner)) < (probability / self.knee) ** self.steepness,
            }
        )
        return impactors, objects

    def _bent(self, straight):
        """The probabilities that have the same ranks under the bent law."""
        logs = np.linspace(np.log(self.floor), 0, 2000)
        x = logs - np.log(1e-6)
        laws = np.exp([-self.alpha * x, -self.alpha * x - self.bend * x**2 / (2 * np.log(10))]).cumsum(axis=1)
        ranks = np.interp(np.log(straight), logs, laws[0] / laws[0, -1])
        return np.exp(np.interp(ranks, laws[1] / laws[1, -1], logs))

    def found(self, seed):
        """The list that a system with these losses would publish, and its objects."""
        impactors, objects = self.simulate(seed)
        return impactors[impactors["found"]].drop(columns="found").reset_index(drop=True), objects


# The share kept, by the probability over the limit. The last two are in no estimator's family of curves.
LOSSES = {
    "smooth": lambda x: 1 / (1 + 1 / (9 * x)),
    "corner": lambda x: np.minimum(1, 0.9 * x),
    "cut": lambda x: x >= 1,
    "exponential": lambda x: 1 - 0.1**x,
    "normal": lambda x: ndtr(1.2816 + np.log10(x) / 0.5),
}


def kept(table, loss, limit, seed):
    """Which rows a list keeps whose share falls under 90% at `limit`."""
    return np.random.default_rng([seed, 2]).random(len(table)) < LOSSES[loss](table["probability"] / limit)


def two_systems(seed, objects=300, recalls=(0.9, 0.7), **truth):
    """Two lists that miss impactors independently, and differ a little in time and probability."""
    impactors, _ = Truth(objects=objects, **truth).found(seed)
    random = np.random.default_rng([seed, 1])
    lists = []
    for recall in recalls:
        rows = impactors[random.random(len(impactors)) < recall].reset_index(drop=True)
        rows["mjd_utc"] += random.normal(0, 0.01, len(rows))
        rows["probability"] = (rows["probability"] * random.lognormal(0, 0.1, len(rows))).clip(upper=1)
        lists.append(rows)
    return lists


def write_list(table, path):
    """Write a table as a scan's `impactors.csv`."""
    # In whole seconds, because nanoseconds end in 2262 and Sentry's list does not.
    seconds = np.rint(table["mjd_utc"].to_numpy() * 86_400).astype("timedelta64[s]")
    dates = np.datetime_as_string(np.datetime64("1858-11-17") + seconds)
    ImpactorList(table.assign(date_utc=dates)).table.loc[:, :"torino"].to_csv(path, index=False)
    return path
