"""Physical constants. Inside the engine lengths are in au and times in days."""

import math

AU_KM = 149_597_870.7  # IAU 2012
DAY_S = 86_400.0
YEAR_D = 365.25
KM_S_PER_AU_D = AU_KM / DAY_S
LIGHT_AU_D = 299_792.458 / KM_S_PER_AU_D

MJD_ZERO_JD = 2_400_000.5
J2000_MJD = 51_544.5
OBLIQUITY_RAD = math.radians(84_381.448 / 3600)  # defines the J2000 ecliptic of JPL, ESA and the MPC

GM_SUN = 2.9591220828411956e-4  # DE440, au^3/day^2
GM_EARTH = 8.8876924467071022e-10  # DE440
GM_MOON = 1.0931894624024351e-11  # DE440

EARTH_RADIUS_KM = 6378.137  # WGS 84 equator; the impact radius
EARTH_RADIUS_AU = EARTH_RADIUS_KM / AU_KM
EARTH_J2 = 1.08262539e-3  # DE440
EARTH_SPEED_KM_S = 29.78  # mean, about the Sun

TARGET_PLANE_RADIUS_AU = 0.2  # the paper's R_TP

# Sunlight at 1 au (1361 W/m^2, IAU 2015) on an absorbing body of 1 m^2/kg, in au/day^2.
RADIATION_AU_D2 = 1361.0 / 299_792_458.0 * DAY_S**2 / (AU_KM * 1e3)
