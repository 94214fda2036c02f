"""The codec checks what it reads, and lets a stored dataclass grow."""

import json
import math
from dataclasses import dataclass

import pandas as pd
import pytest
from impactbench.common.json_codec import plain, revive, to_json


@dataclass(frozen=True)
class Row:
    span: tuple[float, float]
    count: int | None
    added_later: str = "earth"


def test_a_missing_key_takes_its_default_and_an_unknown_one_is_passed_over():
    assert revive(Row, {"span": [1, 2.5], "count": None, "later_still": 1}) == Row((1, 2.5), None)


@pytest.mark.parametrize(
    "damage", [{"span": [1]}, {"span": "12"}, {"span": [1, "2"]}, {"count": 1.5}, {"added_later": None}]
)
def test_a_value_of_another_type_is_refused_by_its_key(damage):
    with pytest.raises(ValueError, match=next(iter(damage))):
        revive(Row, {"span": [1, 2], "count": 3} | damage)


def test_a_number_that_is_not_finite_is_stored_as_null():
    assert math.isnan(revive(Row, json.loads(to_json(Row((0.0, math.inf), 1)))).span[1])
    assert plain(pd.DataFrame({"p": [0.5, math.nan]})) == [{"p": 0.5}, {"p": None}]
