"""`impactbench population`"""

from typing import Annotated

import typer

from ..common.wording import counted
from .console import progress_bar
from .options import Out


def population(
    count: Annotated[int, typer.Option(min=1, max=100_000, metavar="N", help="The number of asteroids.")],
    out: Out,
    seed: Annotated[int, typer.Option(min=0, max=2**63, metavar="S", help="Which population to draw.")] = 1,
) -> None:
    """Write the orbits of synthetic asteroids like those on the risk lists.

    Each is discovered at a close approach, observed from real stations with noise, and fitted.
    Object k depends only on the seed and k, so a larger count extends a smaller one.
    """
    from ..monitor.population import synthetic_orbit
    from ..sources.orbits.oef_writer import write_oef

    out.mkdir(parents=True, exist_ok=True)
    with progress_bar() as progress:
        for index in range(count):
            orbit = synthetic_orbit(seed, index)
            write_oef(out / f"{orbit.designation}.eq0", orbit)
            progress("discovering", index + 1, count)
    print(f"{counted(count, 'synthetic orbit')} of seed {seed} written to {out}")
