"""Reading, writing and downloading: orbits, astrometry, and lists of virtual impactors and of objects.

Formats are recognised by content. The names below are the public ones. They load on first use, so
that the command line starts fast.
"""

from typing import TYPE_CHECKING

from ..common.lazy import load_on_use

if TYPE_CHECKING:
    from ..common.errors import ServiceError
    from .astrometry.observation_files import read_observations
    from .lists.impactor_list import ImpactorList, ObjectTable
    from .lists.list_files import read_impactors, read_objects
    from .orbits.oef_writer import write_oef
    from .orbits.orbit_files import read_orbit
    from .services.asking import download_orbit
    from .services.biases import read_bias_table
    from .services.downloading import fetch
    from .services.mpc import download_observations
    from .text.designation import Designation

__all__ = [
    "Designation",
    "ImpactorList",
    "ObjectTable",
    "ServiceError",
    "download_observations",
    "download_orbit",
    "fetch",
    "read_bias_table",
    "read_impactors",
    "read_objects",
    "read_observations",
    "read_orbit",
    "write_oef",
]

__getattr__ = load_on_use(
    __name__,
    {
        "Designation": ".text.designation",
        "ImpactorList": ".lists.impactor_list",
        "ObjectTable": ".lists.impactor_list",
        "ServiceError": "..common.errors",
        "download_observations": ".services.mpc",
        "download_orbit": ".services.asking",
        "fetch": ".services.downloading",
        "read_bias_table": ".services.biases",
        "read_impactors": ".lists.list_files",
        "read_objects": ".lists.list_files",
        "read_observations": ".astrometry.observation_files",
        "read_orbit": ".orbits.orbit_files",
        "write_oef": ".orbits.oef_writer",
    },
)
