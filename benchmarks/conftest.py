"""The benchmarks read the agencies' files as the tests do."""

from conftest import data

__all__ = ["data"]
