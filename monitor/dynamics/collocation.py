"""The coefficients of 8-node Gauss-Legendre collocation for x'' = a, a method of order 16.

Over a step the acceleration is the polynomial through its values at the nodes. Velocity and
position are its integrals, at the step's end or anywhere inside (Hairer, Norsett and Wanner,
Solving Ordinary Differential Equations I, II.7). Fractions of a step run from 0 to 1.
"""

from fractions import Fraction

import numpy as np
from numpy.polynomial import legendre, polynomial

from ...common.arrays import Floats
from .compiling import inlined
from .lanes import LANES, Buffer, Lanes, Vector, in_lane, pick, put, scratch, spread, vector

NODES = 8
FRACTIONS = (legendre.leggauss(NODES)[0] + 1) / 2
TERMS = NODES + 2


def _basis(integrations: int) -> list[np.ndarray]:
    """Each node's Lagrange polynomial in (fraction - 1/2), integrated from the step's start.

    Exact arithmetic, because a weight that is off in its last digits drifts the energy steadily.
    """
    nodes = [Fraction(fraction) - Fraction(1, 2) for fraction in FRACTIONS]
    polynomials = []
    for node in nodes:
        terms = np.array([Fraction(1)])
        for other in set(nodes) - {node}:
            terms = np.convolve(terms, [-other / (node - other), 1 / (node - other)])
        for _ in range(integrations):
            terms = np.array([Fraction(0), *(term / power for power, term in enumerate(terms, start=1))])
            terms[0] = -polynomial.polyval(Fraction(-1, 2), terms)
        polynomials.append(terms)
    return polynomials


def _at(basis: list[np.ndarray], fraction: float) -> Floats:
    return np.array(
        [float(polynomial.polyval(Fraction(fraction) - Fraction(1, 2), terms)) for terms in basis]
    )


def _table(basis: list[np.ndarray]) -> Floats:
    return np.array([[*terms, *[0] * (TERMS - len(terms))] for terms in basis], dtype=float)


_VALUE, _ONCE, _TWICE = _basis(0), _basis(1), _basis(2)

# Weights of the nodes' accelerations: a row for each node, then one for the step's end.
END = NODES
VELOCITY_WEIGHTS = np.array([_at(_ONCE, fraction) for fraction in (*FRACTIONS, 1.0)])
POSITION_WEIGHTS = np.array([_at(_TWICE, fraction) for fraction in (*FRACTIONS, 1.0)])
POINT_FRACTIONS = np.array([*FRACTIONS, 1.0])

# The same weights as polynomials, for any fraction.
SLOPE = _table([terms[1:] * np.arange(1, NODES) for terms in _VALUE])
VALUE, INTEGRAL, SECOND_INTEGRAL = _table(_VALUE), _table(_ONCE), _table(_TWICE)


@inlined
def weighted(weights: Floats, point: int, accelerations: Buffer, first: int) -> Vector:
    """The sum over nodes that `weights` gives for a point."""
    row, wrap = weights[point], NODES - 1  # a mask is cheaper than a signed remainder
    total = row[point & wrap] * accelerations[first + (point & wrap)]
    for turn in range(1, NODES):
        node = (point + turn) & wrap  # the node just updated comes last, so the sum need not wait for it
        total += row[node] * accelerations[first + node]
    return total


@inlined
def weights_at(table: Floats, fraction: float) -> Lanes:
    """The nodes' weights at any fraction of a step, a node to a lane."""
    column = scratch(LANES, 1)
    column[0] = weights = spread(0.0)
    for power in range(TERMS - 1, -1, -1):
        for node in range(NODES):
            put(column, 0, node, table[node, power])
        weights = weights * (fraction - 0.5) + column[0]
    return weights


@inlined
def over_nodes(weights: Lanes, values: Buffer, first: int, lane: int) -> Vector:
    """The weighted sum of one orbit's values, which lie in one lane of successive entries."""
    total = vector(0.0, 0.0, 0.0)
    for node in range(NODES):
        total += in_lane(weights, node) * pick(values, first + node, lane)
    return total


@inlined
def over_lanes(weights: Lanes, values: Buffer, body: int) -> Vector:
    """The weighted sum of one body's values, which lie in successive lanes of one entry."""
    total = vector(0.0, 0.0, 0.0)
    for node in range(NODES):
        total += in_lane(weights, node) * pick(values, body, node)
    return total
