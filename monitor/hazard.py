"""How much an impact matters: its energy, and the Palermo and Torino scales."""

import math

# The body that JPL and ESA both assume where only the absolute magnitude is known.
ALBEDO = 0.154
DENSITY_KG_M3 = 2600.0
DIAMETER_AT_H_ZERO_M = 1329e3  # for an albedo of 1

MEGATON_J = 4.184e15
TORINO_HORIZON_YEARS = 100.0


def energy_mt(h_mag: float, v_impact_km_s: float) -> float:
    """The kinetic energy of a sphere of this absolute magnitude, in megatons of TNT.

    `v_impact_km_s` is the speed at entry, sqrt(v_inf^2 + v_escape^2).
    """
    diameter_m = DIAMETER_AT_H_ZERO_M * 10 ** (-h_mag / 5) / math.sqrt(ALBEDO)
    mass_kg = DENSITY_KG_M3 * math.pi / 6 * diameter_m**3
    return mass_kg * (1e3 * v_impact_km_s) ** 2 / 2 / MEGATON_J


def palermo(probability: float, energy_mt: float, years: float) -> float | None:
    """log10 of the probability over that of any impact as large in the `years` until this one.

    None for an impact that is past or cannot happen.
    """
    if not (probability > 0 and energy_mt > 0 and years > 0):
        return None
    background_per_year = 0.03 * energy_mt**-0.8
    return math.log10(probability) - math.log10(background_per_year * years)


def torino(probability: float, energy_mt: float, years: float) -> int | None:
    """The Torino category, 0 to 10. None for an impact that is past or over a century away."""
    if not 0 <= years <= TORINO_HORIZON_YEARS:
        return None
    if energy_mt <= 1 or probability <= 0:
        return 0
    if probability > 0.99:
        return 8 if energy_mt <= 100 else 9 if energy_mt <= 1e5 else 10
    # The chart's slanted borders are lines on which this is constant.
    diagonal = math.log10(energy_mt) + 1.5 * math.log10(probability)
    if probability <= 0.01:
        return 0 if diagonal <= -4 else 1 if diagonal <= -1 else 2 if diagonal <= 2 else 6
    return 3 if energy_mt <= 100 else 7 if energy_mt > 1e5 else 4 if diagonal <= 2 else 5
