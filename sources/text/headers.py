"""What each publisher calls each column."""

import re
from collections.abc import Sequence

# Headers in lower case, letters and digits only. Of several spellings in one file the earliest here wins.
NAME_SPELLINGS = {
    "designation": (
        "designation listdesignation des pdes objectdesignation objectname numdesname object number "
        "principaldesig fullname name desig asteroid objectdesignator"
    ),
    "full_name": "fullname principaldesig numdesname alias",
}
IMPACTOR_SPELLINGS = {
    "date": "dateutc date impactdate dateyyyymmdddd impactdateutc impacttime impacttimeutc",
    "mjd_utc": "mjdutc mjd",
    "probability": "probability ip pre impactprobability prob",
    "sigma": "sigma sigmalov",
    "sigma_imp": "sigmaimp sigimp sigmaimpact",
    "sigma_vi": "sigmavi",
    "sigma_mc": "sigmamc",
    "distance_re": "distancere dist distre",
    "width_re": "widthre width",
    "stretch_re": "stretchre stretch",
    "energy_mt": "energymt energy impen impenmt impenergy impactenergy impactenergymt",
    "expected_energy_mt": "expenergy expen expenmt expeninmt",
    "palermo": "palermo ps palermoscale",
    "torino": "torino ts torinoscale",
    "method": "method",
    "v_inf_km_s": "vinfkms vinf vinfinitykms",
    "target_body": "targetbody",
    "entry_utc": "entryutc",
    "latitude_deg": "latitudedeg",
    "longitude_deg": "longitudedeg",
}
OBJECT_SPELLINGS = {
    "inclination_deg": "inclinationdeg inclination incl i",
    "h_mag": "hmag h",
    "diameter_km": "diameterkm diameter estimateddiameterkm diam",
    "diameter_m": "diameterinm diameterm",
    "first_obs": "firstobs",
    "last_obs": "lastobs",
    "first_obs_mjd_utc": "firstobsmjdutc",
    "last_obs_mjd_utc": "lastobsmjdutc",
    "mid_arc_mjd": "midarcmjd",
    "arc_d": "arcd arclength dataarc",
    "arc_years": "arcyears",
    "observations": "observations numobs nobs nobsused",
    "impactors": "impactors nimp potentialimpacts",
    "probability_cum": "ipcum impactprobabilitycumulative",
    "probability_max": "ipmax",
    "palermo_cum": "pscum palermoscalecum",
    "palermo_max": "psmax palermoscalemax palermomax",
    "removed": "removed",
    "status": "status",
    "epoch_mjd": "epochmjd",
    "equinoctial_p": "equinoctialp",
    "equinoctial_q": "equinoctialq",
}
SPELLINGS = NAME_SPELLINGS | IMPACTOR_SPELLINGS | OBJECT_SPELLINGS
_ALL_SPELLINGS = frozenset(" ".join(SPELLINGS.values()).split())


def simplified(header: object) -> str:
    """A header without its case, spaces and punctuation."""
    return re.sub(r"[^a-z0-9]", "", str(header).lower())


def known_places(headers: Sequence[object]) -> list[int]:
    """The places of the columns that are read."""
    return sorted({index for places in columns_named(headers).values() for index in places})


def columns_named(headers: Sequence[object]) -> dict[str, list[int]]:
    """The places of each known column, best first. Empty unless the row is the header of a list."""
    names = [simplified(header) for header in headers]
    if "numdesname" in names:  # ESA heads its diameters with their unit alone
        names = ["diameterm" if name == "m" else name for name in names]
    if _ALL_SPELLINGS.isdisjoint(names):
        return {}
    known = {
        column: places
        for column, spellings in SPELLINGS.items()
        if (places := [names.index(name) for name in spellings.split() if name in names])
    }
    named = "designation" in known and known.keys() - {"designation", "full_name"}
    return known if named or known.keys() >= {"date", "probability"} else {}
