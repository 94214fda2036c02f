"""Small vector algebra for compiled code."""

import math

from ...common.arrays import Floats
from .compiling import inlined
from .lanes import Lanes, Vector, spread, vector, where


@inlined
def zero() -> Vector:
    return spread(vector(0.0, 0.0, 0.0))


@inlined
def rolled(v: Vector) -> Vector:
    return vector(v.y, v.z, v.x)


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return rolled(a * rolled(b) - rolled(a) * b)


@inlined
def norm(v: Vector) -> float:
    return math.sqrt(v @ v)


@inlined
def minimum(a: Lanes, b: Lanes) -> Lanes:
    return where(a < b, a, b)


@inlined
def read_vector(row: Floats, first: int) -> Vector:
    return vector(row[first], row[first + 1], row[first + 2])


@inlined
def write_vector(row: Floats, first: int, v: Vector) -> None:
    row[first], row[first + 1], row[first + 2] = v.x, v.y, v.z
