"""Observations from a stand-in for the MPC on loopback, and the contact that every request carries."""

import json

import pytest
from impactbench.monitor import InputError
from impactbench.sources import download_observations, fetch, read_impactors, read_observations
from impactbench.sources.store import read_run
from invented_replies import SAMPLES, mpc_path, mpc_reply, unconfirmed_path

QUICK = ["--as-of", "2026", "--until", "2027", "--completeness", "1e-3", "--workers", "1"]


@pytest.fixture
def mpc(services):
    services.pages = {
        mpc_path("2099 AA"): mpc_reply(),
        mpc_path("2099 AB"): mpc_reply("<permID>999999</permID><provID>2099 AB</provID>"),
        unconfirmed_path("A118xu6"): mpc_reply("<trkSub>A118xu6</trkSub>"),
    }
    return services


def test_each_name_gets_its_own_observations_though_the_address_is_one(mpc):
    sample = read_observations(SAMPLES.with_name("astrometry") / "2099AA.xml")
    for _ in range(2):
        found = [download_observations(name) for name in ("K99A00A", "2099 AB", "A118xu6")]
    assert [each.designation for each in found] == ["2099 AA", "999999", "A118xu6"]
    assert [row.mjd_utc for row in found[0].rows] == [row.mjd_utc for row in sample.rows]
    assert [request.headers["Content-Type"] for request in mpc.requests] == ["application/json"] * 3


def test_a_download_is_scanned_and_its_gaps_are_named(impactbench, mpc):
    done = impactbench("fetch", "mpc", "2099", "AA", "2099 AC", "--out", "held")
    assert done.status == 1 and "the MPC has no observations of 2099 AC" in done.err
    assert "observations of 1 object, 1 missing" in done.out
    done = impactbench("scan", "held", "--out", "out", *QUICK)
    assert done.status == 1 and "missing the astrometry of 2099 AC" in done.err
    assert read_run("out")["objects"][0]["line"] == "curved"
    with pytest.raises(InputError, match="observations, and no list"):
        read_impactors("held")


def test_a_name_on_the_confirmation_page_is_scanned(impactbench, mpc):
    assert impactbench("scan", "A118xu6", "--source", "mpc", "--out", "out", *QUICK).status == 0
    (entry,) = read_run("out")["objects"]
    assert (entry["designation"], entry["line"], entry["input"]["name"]) == (
        "A118xu6",
        "curved",
        "mpc:A118xu6",
    )
    assert impactbench("scan", "orbit.json", "--source", "mpc", "--out", "out").status == 2
    assert impactbench("fetch", "mpc", 'a", "b', "--out", "held").status == 2
    assert len(mpc.requests) == 1


@pytest.mark.parametrize(
    ("reply", "status", "words"),
    [
        ("", 2, "has no observations"),
        ("[]", 2, "has no observations"),
        ('[{"XML": null}, 200]', 2, "has no observations"),
        (json.dumps([{"XML": '<ades version="2022"></ades>'}]), 2, "has no observations"),
        ('{"error": "timeout at 2026-01-01"}', 3, "timeout"),
        ("<html><body>Down for maintenance</body></html>", 3, "maintenance"),
        (mpc_reply()[:3000], 3, "cut"),
        (mpc_reply("<provID>2099 AB</provID>"), 3, "of '2099 AB', not of 2099 AA"),
        (mpc_reply("<permID>2099</permID>"), 3, "of '2099', not of 2099 AA"),
    ],
    ids=["empty", "no item", "null", "no row", "error", "page", "cut", "another", "a number"],
)
def test_a_bad_reply_is_neither_stored_nor_cached(impactbench, mpc, tmp_path, reply, status, words):
    mpc.pages[mpc_path("2099 AA")] = reply
    for command in (["fetch", "mpc"], ["scan", "--source", "mpc"]):
        done = impactbench(*command, "2099 AA", "--out", command[0])
        assert done.status == status and words in done.err
    assert not list(tmp_path.rglob("*.json"))
    mpc.pages[mpc_path("2099 AA")] = mpc_reply()
    assert download_observations("2099 AA").designation == "2099 AA"


def test_the_users_contact_is_in_the_user_agent(mpc, monkeypatch, tmp_path):
    monkeypatch.setenv("IMPACTBENCH_CONTACT", "ada@example.org (Ada)")
    fetch("mpc", tmp_path, "2099 AA")
    assert mpc.requests[0].headers["User-Agent"].endswith(r" (ada@example.org \(Ada\))")
    monkeypatch.setenv("IMPACTBENCH_CONTACT", "two\nlines")
    with pytest.raises(InputError, match="IMPACTBENCH_CONTACT"):
        fetch("mpc", tmp_path, "2099 AA")
