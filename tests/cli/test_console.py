import pytest
from impactbench.cli.console import with_flags


@pytest.mark.parametrize(
    "message, shown",
    [
        ("pass `until=2650`", "pass --until 2650"),
        ("a larger `max_objects`, or `asteroids=True`", "a larger --max-objects, or --asteroids"),
        ("`densify=False`", "--no-densify"),
        ("`tolerance_d=-1` is out of range", "--days -1 is out of range"),
        ('fit with `forces=["a2"]`', "fit with --a2"),
    ],
)
def test_a_python_argument_is_shown_as_its_flag(message, shown):
    assert with_flags(message) == shown


@pytest.mark.parametrize("message", ["no column `mjd_utc`", "run `dask scheduler`", "`asteroids=False`"])
def test_what_is_no_flag_stays(message):
    assert with_flags(message) == message
