"""Star-catalogue biases, after Eggl, Farnocchia, Chamberlin and Chesley (2020), Icarus 339, 113596."""

import math
from dataclasses import dataclass, replace

import healpix

from ...common.arrays import Floats
from ..constants import J2000_MJD, YEAR_D
from .observations import Optical

# The table has ACT, Tycho-2, Gaia DR1 and UCAC-5, but its header says that JPL leaves them as they are.
# Copies from before March 2023 call UCAC-5 by W, which is now Gaia DR3.
UNCORRECTED = frozenset("lgUYW")

# Those whose median bias over the sky, in 2010, is from 0.19 to 0.45 arcsec. The others' is under 0.09.
OLD_CATALOGUES = {
    "a": "USNO-A1.0",
    "b": "USNO-SA1.0",
    "c": "USNO-A2.0",
    "d": "USNO-SA2.0",
    "i": "GSC-1.1",
    "j": "GSC-1.2",
    "m": "GSC-ACT",
    "o": "USNO-B1.0",
    "p": "PPM",
    "v": "NOMAD",
}


@dataclass(frozen=True, eq=False)
class BiasTable:
    """The biases of star catalogues, by their letters at the MPC, on HEALPix tiles in RING order.

    `values[tile, catalogue]` are the bias east and north at J2000 (arcsec), then its rates (mas/year).
    `name` and `sha256` say which table this is.
    """

    catalogues: tuple[str, ...]
    values: Floats
    name: str
    sha256: str

    def corrects(self, row: Optical) -> bool:
        """Whether the table has a bias for the row, and its file does not state one."""
        return not row.debiased and row.catalogue in self.catalogues and row.catalogue not in UNCORRECTED

    def debiased(self, row: Optical) -> Optical:
        """The observation less its catalogue's bias at that place and date."""
        if not self.corrects(row):
            return row
        tile = healpix.ang2pix(healpix.npix2nside(len(self.values)), row.ra_deg, row.dec_deg, lonlat=True)
        at_j2000_arcsec, rate_mas = self.values[tile, self.catalogues.index(row.catalogue)].reshape(2, 2)
        east, north = (at_j2000_arcsec + rate_mas / 1000 * (row.mjd_utc - J2000_MJD) / YEAR_D).tolist()
        ra_deg = row.ra_deg - east / 3600 / math.cos(math.radians(row.dec_deg))
        return replace(row, ra_deg=ra_deg % 360, dec_deg=row.dec_deg - north / 3600, debiased=True)
