"""The bodies that pull, with DE440's masses (Park et al. 2021)."""

import numpy as np

from ..constants import AU_KM, EARTH_RADIUS_KM, GM_EARTH, GM_MOON, GM_SUN

# Name, NAIF number, GM in au^3/day^2, radius in km. From Mars on, each is its system's barycentre.
_MAJOR = (
    ("the Sun", 10, GM_SUN, 695_700.0),
    ("the Earth", 3, GM_EARTH, EARTH_RADIUS_KM),  # found from the Earth-Moon barycentre, number 3
    ("the Moon", 301, GM_MOON, 1737.4),
    ("Mercury", 1, 4.9125001948893182e-11, 2440.5),
    ("Venus", 2, 7.2434523326441187e-10, 6051.8),
    ("Mars", 4, 9.5495488297258119e-11, 3396.2),
    ("Jupiter", 5, 2.8253458252257917e-07, 71_492.0),
    ("Saturn", 6, 8.4597059933762903e-08, 60_268.0),
    ("Uranus", 7, 1.2920265649682399e-08, 25_559.0),
    ("Neptune", 8, 1.5243573478851939e-08, 24_764.0),
    ("Pluto", 9, 2.1750964648933581e-12, 1188.3),
)
_ASTEROIDS = {
    1: 1.3964518123081070e-13,
    2: 3.0471146330043200e-14,
    3: 4.2823439677995011e-15,
    4: 3.8548000225257904e-14,
    7: 2.5416014973471498e-15,
    10: 1.2542530761640810e-14,
    15: 4.5107799051436795e-15,
    16: 3.5445002842488978e-15,
    31: 2.4067012218937576e-15,
    52: 5.9824315264869841e-15,
    65: 2.0917175955133682e-15,
    87: 4.8345606546105521e-15,
    88: 2.6529436610356353e-15,
    107: 3.2191392075878588e-15,
    511: 8.6836253492286545e-15,
    704: 6.3110343420878887e-15,
}

SUN, EARTH, MOON, MERCURY, VENUS, MARS, JUPITER, SATURN, URANUS, NEPTUNE, PLUTO = range(len(_MAJOR))
MAJOR_BODIES = len(_MAJOR)
ALL_BODIES = MAJOR_BODIES + len(_ASTEROIDS)

NAMES = tuple(body[0] for body in _MAJOR)
NAIF_NUMBERS = (*(body[1] for body in _MAJOR), *(2_000_000 + number for number in _ASTEROIDS))
GM = np.array([*(body[2] for body in _MAJOR), *_ASTEROIDS.values()])
RADIUS_AU = np.array([body[3] for body in _MAJOR]) / AU_KM
MOON_TO_EARTH_MASS = GM_MOON / GM_EARTH
