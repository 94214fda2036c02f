"""Results as the plain values that JSON can hold."""

import dataclasses
import math
from typing import Any

import numpy as np
import pandas as pd


def plain(value: Any) -> Any:
    """Dataclasses become dictionaries, tables lists of rows, and NaN or infinity None."""
    if dataclasses.is_dataclass(value):
        return fields_of(value)
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("records"))
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def fields_of(result: Any, *, without: tuple[str, ...] = ()) -> dict[str, Any]:
    """A dataclass's fields, each made plain."""
    names = (field.name for field in dataclasses.fields(result) if field.name not in without)
    return {name: plain(getattr(result, name)) for name in names}
