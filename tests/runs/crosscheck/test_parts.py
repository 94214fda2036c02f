"""A crosscheck's choice of inputs, its ranking and its memory, with no scan."""

import math
import time

import pandas as pd
import pytest
from impactbench.runs.crosscheck.changes import Memory
from impactbench.runs.crosscheck.downloads import Downloads
from impactbench.runs.crosscheck.lists import gather_lists, ranked_objects
from impactbench.sources import ImpactorList, ObjectTable, ServiceError
from invented_replies import BODIES, ESA, all_pages, mpc_path, mpc_reply, rows_given, rows_of
from loopback_services import hang_up, status

NAMES = [body.name for body in BODIES]


@pytest.fixture
def best(services, tmp_path):
    """The names of the files that a run takes for these objects, and its gaps."""
    services.pages = all_pages(BODIES)

    def run(names, systems=("ESA",), fresh_since=math.inf):
        with Downloads(tmp_path, systems, fresh_since, lambda warning: None) as downloads:
            return [file and file.name for file in map(downloads.best, names)], downloads.gaps

    return run


def test_an_rwo_comes_before_the_mpc_and_that_before_an_orbit(best, services):
    del services.pages[f"{ESA}2041AA2.rwo"]
    for part in ("AA3.rwo", "AA4.rwo", "AA5.rwo", "AA5.eq0"):
        services.play(part, status(404))
    services.pages[mpc_path("2041 AA3")] = mpc_reply("<provID>2041 AA3</provID>")
    files, gaps = best([*NAMES[:5], "2041 AA9", "../odd"])
    sources = ["esa.rwo", "neodys.rwo", "mpc.json", "esa-orbit.eq0", "jpl-orbit.json"]
    assert files == [*(f"2041AA{k}.{source}" for k, source in enumerate(sources, start=1)), None, None]
    assert [gap.name for gap in gaps] == ["2041 AA9", "../odd"] and not services.asked("odd")


def test_the_lists_own_agency_is_asked_first_and_kept_to(best):
    assert best(NAMES[:1], ["Sentry", "NEODyS"])[0] == best(NAMES[:1], ["ESA"])[0] == ["2041AA1.neodys.rwo"]


def test_a_dead_service_is_soon_left_alone_and_its_earlier_file_stands_in(best, services):
    best(NAMES[:1])
    services.recover()
    services.play(ESA, hang_up)
    files, (gap,) = best(NAMES)
    assert files == ["2041AA1.esa.rwo", *(f"2041AA{k}.neodys.rwo" for k in range(2, 7))]
    assert gap.name == "2041 AA1" and "stands in" in gap.reason and len(set(services.asked(ESA))) == 3


def test_new_residuals_are_no_new_input_but_a_new_weight_is(best, services, tmp_path):
    path, file = f"{ESA}2041AA1.rwo", tmp_path / best(NAMES[:1])[0][0]
    first = services.pages[path]
    for old, new, renewed in [("0.100 +12", "0.200 +12", False), ("0.500 F", "0.700 F", True)]:
        services.pages[path] = first.replace(old, new)
        best(NAMES[:1])
        assert services.pages[path] != first and (file.read_text() != first) == renewed


def test_a_resumed_run_asks_for_nothing_twice(best, services, tmp_path):
    start = time.time() - 1
    for _ in range(2):
        best(NAMES, fresh_since=start)
        gather_lists(["esa"], tmp_path / "lists", start, lambda *_: None, print)
    assert len(services.asked()) == len(set(services.asked()))


def test_a_list_that_cannot_be_had_is_a_gap_until_none_can(services, tmp_path):
    def gather(*names):
        return gather_lists(names, tmp_path, math.inf, lambda *_: None, print)

    services.pages = all_pages(BODIES)
    gather("esa")
    services.play(ESA, hang_up)
    services.play("2041AA3", status(404))
    (esa, neodys), gaps = gather("ESA", "neodys", "absent.csv")
    assert [(gap.name, gap.lacking) for gap in gaps] == [
        ("ESA", "list"),
        ("2041 AA3", "impactors"),
        ("absent.csv", "list"),
    ]
    assert "stands in" in gaps[0].reason and rows_of(esa.listing) == rows_given(BODIES)
    assert "2041 AA3" in ranked_objects([neodys.listing]).index
    with pytest.raises(ServiceError, match="no list can be had"):
        gather("esa", "absent.csv")


def listing(system, rows, **objects):
    table = pd.DataFrame(rows, columns=["designation", "mjd_utc", "probability"])
    return ImpactorList(table, ObjectTable(pd.DataFrame(objects)), system)


def test_objects_rank_by_their_largest_sum_under_either_name():
    a = listing("ESA", [("2041 AA", 7e4, 0.1), ("2041 AB", 7e4, 0.2), ("2041 AB", 8e4, 0.2)])
    b = listing("Sentry", [("777", 7e4, 0.01), ("2041 AC", 7e4, 0.3)], designation=["777"], alias=["2041 AA"])
    assert ranked_objects([a, b])["probability"].to_dict() == {"2041 AB": 0.4, "2041 AC": 0.3, "777": 0.1}
    assert list(ranked_objects([a, b]).index) == ["2041 AB", "2041 AC", "777"]


def test_changes_are_told_and_what_did_not_come_is_not_removed(tmp_path):
    rows = [(name, 7e4, 1e-5) for name in "ABCD"]
    Memory().renewed([listing("ESA", rows), listing("Sentry", rows)]).write(tmp_path / "memory")
    earlier = Memory.read(tmp_path / "memory", print)
    rows_now = [("A", 7e4, 1e-5), ("B", 7.1e4, 1e-5), ("E", 7e4, 0.1)]
    now = earlier.renewed(
        [listing("ESA", rows_now, designation=["D"], status=["missing"]), listing("NEODyS", rows)]
    )
    changes = [(each.list, each.designation, each.kind) for each in now.changes_since(earlier)]
    assert changes == [("ESA", "E", "new"), ("ESA", "C", "removed"), ("ESA", "B", "changed")]
    assert now.renewed([listing("Sentry", rows[::-1])]).changes_since(now) == []


def test_a_memory_of_version_1_opens_and_a_damaged_one_is_named(tmp_path):
    text = """{"format": "impactbench-crosscheck", "format_version": 1, "lists": ["ESA"], "objects": [
{"list": "ESA", "designation": "A", "impactors": 1, "probability": 1e-05, "digest": "74485e619b83b9b4"}]}"""
    warnings = []
    (tmp_path / "memory").write_text(text)
    assert Memory.read(tmp_path / "memory", print) == Memory().renewed([listing("ESA", [("A", 7e4, 1e-5)])])
    (tmp_path / "memory").write_text(text[:-9])
    assert Memory.read(tmp_path / "memory", warnings.append) == Memory() and "damaged" in warnings[0]
