"""The control of the referee: the same observations, as another system might weigh and debias them."""

import dataclasses
import functools
import math
import multiprocessing
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from impactbench import monitor, sources
from impactbench.common.errors import InputError
from impactbench.monitor.fit import Fit, Observations, Optical, curved_line, fit_orbit
from impactbench.monitor.fit.weights import sky_covariances
from impactbench.sources.store import read_scan, write_scans

BIAS_ARCSEC = 0.15  # about what the star catalogues differ by
WEIGHT_FACTOR = 1.5  # about what two published tables of weights differ by


def under_another_error_model(observations: Observations, seed: int = 0) -> Observations:
    """Each station gets a random bias, and its uncertainties a random factor of 1.5 or its inverse."""
    optical = [row for row in observations.rows if isinstance(row, Optical)]
    changed = []
    for row, covariance in zip(optical, sky_covariances(optical), strict=True):
        random = np.random.default_rng([seed, zlib.crc32(row.site.code.encode())])
        east_deg, north_deg = random.normal(0, BIAS_ARCSEC / 3600, 2)
        sigmas = np.sqrt(np.diag(covariance))
        changed.append(
            dataclasses.replace(
                row,
                ra_deg=row.ra_deg + east_deg / math.cos(math.radians(row.dec_deg)),
                dec_deg=row.dec_deg + north_deg,
                sigma_arcsec=tuple(sigmas * WEIGHT_FACTOR ** random.choice([-1, 1])),
                correlation=covariance[0, 1] / sigmas.prod(),
                sigma_time_s=0.0,  # the covariance holds these two errors already
                sigma_is_random=False,
            )
        )
    radar = [row for row in observations.rows if not isinstance(row, Optical)]
    return dataclasses.replace(observations, rows=(*changed, *radar))


def control_fit(observations: Observations, epoch_mjd_tdb: float | None = None) -> Fit:
    changed = under_another_error_model(observations)
    try:
        return fit_orbit(changed, epoch_mjd_tdb=epoch_mjd_tdb)
    except InputError:  # the new weights reject too much, so only the biases are kept
        return fit_orbit(changed, epoch_mjd_tdb=epoch_mjd_tdb, reweight=True)


def scan_control(files: Iterable[Path], folder: Path, settings: monitor.Settings, workers: int) -> None:
    """Scan each file's observations under the other error model, unless the folder has the object."""
    left = [file for file in files if read_scan(folder, sources.read_observations(file).designation) is None]
    with multiprocessing.get_context("spawn").Pool(workers) as pool:
        for scan in pool.imap_unordered(functools.partial(_scan, settings=settings), left):
            write_scans(folder, [scan])


def _scan(file: Path, settings: monitor.Settings) -> monitor.Scan:
    fit = control_fit(sources.read_observations(file))
    return monitor.scan(fit.orbit, settings, line=curved_line(fit), workers=1)
