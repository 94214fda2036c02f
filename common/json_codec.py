"""The engine's dataclasses to JSON and back."""

import dataclasses
import datetime as dt
import functools
import json
import math
import types
import typing
from collections.abc import Mapping
from typing import Any

import numpy as np

from .arrays import Floats, Integers


def to_json(value: object) -> str:
    """Strict JSON on one line: numbers keep every digit, and one that is not finite becomes null."""
    return json.dumps(plain(value), allow_nan=False)


def plain(value: Any) -> Any:
    """The value in the types that JSON has."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, dt.date):
        return value.isoformat()
    return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)}


def revive(kind: Any, value: Any) -> Any:
    """The inverse of `plain`, guided by a type annotation. Keys that the type lacks are passed over."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return None if value is None else revive(arguments[0], value)
    if kind is float:
        return math.nan if value is None else value
    if kind in (Floats, Integers):
        return np.array(value, dtype=float if kind == Floats else np.int64)
    if origin is tuple:
        return tuple(revive(arguments[0], item) for item in value)
    if kind is dt.date:
        return dt.date.fromisoformat(value)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return kind(**{name: revive(hint, value[name]) for name, hint in _hints(kind) if name in value})
    return value


@functools.cache
def _hints(kind: type) -> list[tuple[str, Any]]:
    return list(typing.get_type_hints(kind).items())
