import runpy

import pytest
from impactbench.monitor import InputError
from numba.core import cgutils


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_a_numba_whose_private_parts_moved_is_refused_with_the_cure(monkeypatch):
    monkeypatch.delattr(cgutils, "pack_array")
    with pytest.raises(InputError, match=r"numba .* is not built as impactbench expects.*reinstall"):
        runpy.run_module("impactbench.monitor.dynamics.numba_internals")
