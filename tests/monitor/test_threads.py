"""A scan's threads are as many as it is granted, and their number never changes its result."""

import datetime as dt
import itertools
import threading
import time

from impactbench.common.json_codec import to_json
from impactbench.monitor import Settings, scan
from impactbench.monitor.threads import Threads
from invented_impactors import invented_impactor


def test_a_second_thread_joins_in_the_middle_of_a_map_and_not_before():
    granted, busy, together = [1], set(), threading.Barrier(2, timeout=60)

    def work(k):
        busy.add(k)
        if k < 4:
            time.sleep(0.005)
            assert busy == {k}
        else:
            together.wait()
        busy.remove(k)
        if k == 3:
            granted[0] = 2
        return k

    with Threads(lambda: granted[0]) as pool:
        assert list(pool.map(work, range(8))) == list(range(8))


def test_a_scan_whose_threads_come_and_go_gives_the_same_bits():
    settings = Settings(as_of=dt.date(2026, 1, 1), until=dt.date(2031, 1, 1), completeness=1e-5)
    steady, changing = (
        scan(invented_impactor(1), settings, workers=each)
        for each in (1, itertools.cycle([1, 3, 2]).__next__)
    )
    assert steady.impactors and to_json(steady) == to_json(changing)
