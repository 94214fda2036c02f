"""Comparing two readings of the same observations."""

import pytest

PLACES = ("mjd_utc", "site", "name", "ra_deg", "dec_deg", "magnitude", "kind", "value", "sigma")


def assert_same_rows(found, clean, *, places_only=False):
    """The rows agree in all but their lines. `places_only` is for two formats, which say different things."""
    assert (found.designation, len(found.rows)) == (clean.designation, len(clean.rows))
    for row, twin in zip(found.rows, clean.rows, strict=True):
        for name, value in vars(twin).items():
            if name != "line" and (name in PLACES or not places_only):
                # ADES has eight decimals of a degree, and .rwo five of a kilometre.
                margin = (1e-5 if name in ("value", "sigma") else 1e-8) if places_only else 1e-10
                expected = pytest.approx(value, abs=margin, rel=1e-15) if type(value) is float else value
                assert getattr(row, name) == expected, (row.line, name)
