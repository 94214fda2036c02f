"""`impactbench fetch` on a good day, from a server on loopback, and what other commands make of it."""

import dataclasses
import datetime as dt
import hashlib
import json
from pathlib import Path

import pandas as pd
import pytest
from impactbench import sources
from impactbench.monitor import InputError
from impactbench.sources import download_orbit, fetch, read_impactors, read_objects, write_oef
from impactbench.sources.services import cache
from impactbench.sources.store import read_run
from invented_impactors import invented_impactor
from invented_replies import (
    BODIES,
    CLEAR,
    ESA,
    SENTRY_SIGNATURE,
    Body,
    esa_pages,
    neodys_pages,
    rows_given,
    rows_of,
    sbdb_path,
    sentry_pages,
)
from loopback_services import instead, status
from simulated_lists import Truth

SYSTEMS = {"sentry": "Sentry", "esa": "ESA", "neodys": "NEODyS"}
QUICK = ["--until", "2031", "--completeness", "1e-5", "--workers", "1"]


def statuses(folder):
    return dict(read_impactors(folder).objects.table[["designation", "status"]].to_numpy())


@pytest.mark.parametrize("service", SYSTEMS)
def test_a_whole_list_has_every_impactor_and_each_objects_facts(impactbench, services, service):
    done = impactbench("fetch", service, "--out", "out")
    assert (done.status, done.err) == (0, "") and "21 virtual impactors of 6 objects, 0 missing" in done.out
    listing = read_impactors("out")
    assert (listing.system, listing.warnings) == (SYSTEMS[service], ())
    assert rows_of(listing) == rows_given(BODIES)
    objects = listing.objects.table
    assert list(objects["inclination_deg"]) == [body.inclination_deg for body in BODIES]
    assert (objects[["h_mag", "arc_d", "mid_arc_mjd"]] == [24.1, 40, 61_000]).all(axis=None)
    assert read_objects("out/manifest.json").table["inclination_deg"].notna().all()
    stated = {"esa": dt.date(2026, 2, 5), "neodys": dt.date(2026, 2, 6)}
    assert listing.date == stated.get(service, dt.datetime.now(dt.UTC).date())


@pytest.mark.parametrize("service", SYSTEMS)
def test_the_manifest_has_each_raw_reply_with_its_address_time_and_hash(services, tmp_path, service):
    start = dt.datetime.now(dt.UTC).replace(microsecond=0)
    fetch(service, tmp_path, orbits=True)
    replies = json.loads((tmp_path / "manifest.json").read_text())["replies"]
    asked = [path for path in services.asked() if "pc=1.1.0" not in path]  # that page only shows the way
    assert [reply["address"] for reply in replies] == [services.url + path for path in asked]
    for reply in replies:
        sent = services.pages[reply["address"].removeprefix(services.url)].encode()
        assert (tmp_path / reply["file"]).read_bytes() == sent
        assert reply["sha256"] == hashlib.sha256(sent).hexdigest()
        assert start <= dt.datetime.fromisoformat(reply["time"]) <= dt.datetime.now(dt.UTC)
    assert len(list(tmp_path.glob("*/*"))) == len(replies)


@pytest.mark.parametrize("service", SYSTEMS)
def test_named_objects_come_with_their_orbits_and_join_those_before(impactbench, services, service):
    assert impactbench("fetch", service, "2041", "AA2", "K41A02A", "2041ab", "--out", "out").status == 0
    done = impactbench("fetch", service, "2041 AA3", "2041 AA2", "--out", "out")
    assert done.status == 0 and "5 virtual impactors of 2 objects, 1 with none, 0 missing" in done.out
    listing = read_impactors("out")
    assert listing.system == SYSTEMS[service] and rows_of(listing) == rows_given(BODIES[1:3])
    assert statuses("out") == dict.fromkeys(["2041 AA2", "2041 AB", "2041 AA3"], "ok")
    assert listing.objects.table["inclination_deg"].notna().all()
    orbits = [sources.read_orbit(path).designation for path in sorted(Path("out/orbits").iterdir())]
    assert orbits == ["2041 AA2", "2041 AA3", "2041 AB"]


def test_the_agencies_own_replies_pass_the_checks(services, data, tmp_path):
    files = {
        ESA + "99942.ke0": "esa/orbits/99942_2026-02-12.ke0",
        ESA + "99942.risk": "esa/vi/esa_99942_2021-01-19.risk",
        ESA + "1979XB.eq0": "orbfit/1979XB_epoch2012.eq1",
        ESA + "1979XB.risk": "esa/vi/esa_1979XB_2019-08-08.risk",
        ESA + "1979XB.rwo": "esa/observations/1979XB.rwo",
        ESA + "433.eq0": "esa/orbits/433_2021.eq0",
        ESA + "433.risk": "esa/vi/esa_not_on_risk_list_433.risk",
        ESA + "esa_risk_list": "esa/lists/esa_risk_list_2026-02-05.txt",
        ESA + "esa_special_risk_list": "esa/lists/esa_special_risk_list_2021-10-04_empty.txt",
        sbdb_path("2004 MN4"): "jpl/sbdb/99942_sol199_with_vi_ca.json",
        "sentry.api?des=99942": "jpl/sentry/errors/removed_99942_2021-07-22.json",
        sbdb_path("101955"): "jpl/sbdb/101955_sol118.json",
        "sentry.api?des=101955": "jpl/sentry/mode_O_2026/101955_MC_EXCERPT_first3rows.json",
    }
    services.pages = {path: (data / file).read_bytes() for path, file in files.items()}
    assert not fetch("esa", tmp_path / "esa", ["(99942) Apophis", "433"]).missing
    assert not fetch("esa", tmp_path / "esa", "1979 XB", astrometry=True).missing
    assert statuses(tmp_path / "esa") == {"99942": "ok", "433": "ok", "1979 XB": "ok"}
    assert read_impactors(tmp_path / "esa").table["designation"].value_counts()["1979 XB"] == 8
    assert not fetch("sentry", tmp_path / "jpl", ["2004 MN4", "101955"]).missing
    assert statuses(tmp_path / "jpl") == {"99942": "removed", "101955": "ok"}
    assert len(read_impactors(tmp_path / "jpl")) == 3  # the orbit's reply has stale VIs, which do not count


def test_esas_special_list_is_part_of_the_whole(services, tmp_path):
    far = Body("654321", [(118_000.5, 3e-4)])
    services.pages = esa_pages(BODIES, special=[far])
    fetch("esa", tmp_path)
    assert rows_of(read_impactors(tmp_path)) == rows_given([*BODIES, far])


def test_sentrys_removed_object_is_called_so(services, tmp_path):
    removed = {"error": "specified object removed", "removed": "2041-03-01 08:00:00"}
    services.pages["sentry.api?des=2041%20AB"] = json.dumps(SENTRY_SIGNATURE | removed)
    fetch("sentry", tmp_path, CLEAR.name)
    assert statuses(tmp_path) == {CLEAR.name: "removed"} and not len(read_impactors(tmp_path))


@pytest.mark.parametrize("alias", ["2041 AC", "2041 AD"])
def test_jpl_may_answer_under_an_objects_number(services, tmp_path, alias):
    services.pages = sentry_pages([Body("654321", BODIES[0].impactors)])
    reply = json.loads(services.pages[sbdb_path("654321")])
    reply["object"] |= {"fullname": "654321 (2041 AC)", "des_alt": [{"pri": "2041 AC"}, {"des": "2041 AD"}]}
    services.pages[sbdb_path(alias)] = json.dumps(reply)
    assert fetch("sentry", tmp_path, [alias, "654321"]).objects == ("654321",)
    assert len(read_impactors(tmp_path)) == 1


@pytest.mark.parametrize("service", ["esa", "neodys"])
@pytest.mark.parametrize("named", [[], ["2041 AA1"]])
def test_astrometry_comes_on_request(impactbench, services, service, named):
    assert impactbench("fetch", service, *named, "--astrometry", "--out", "out").status == 0
    names = [sources.read_observations(path).designation for path in sorted(Path("out/astrometry").iterdir())]
    assert names == (named or [body.name for body in BODIES])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["sentry", "--astrometry"], "esa or neodys"),
        (["aegis"], "neodys"),
        (["mpc"], "give their designations"),
        (["esa", "Apophis"], "not a designation"),
        (["esa", "../allneo.lst"], "not a designation"),
        (["sentry", "2041 AA1&all=1"], "not a designation"),
        (["esa", "--out", "file"], "is a file"),
        (["esa", "--out", "foreign"], "not written by impactbench"),
        (["neodys", "--out", "held"], "holds the whole risk list of ESA"),
        (["esa", "2041 AA1", "--out", "held"], "holds the whole risk list of ESA"),
    ],
)
def test_bad_usage_gets_status_2_and_no_request(impactbench, services, arguments, words):
    Path("file").touch()
    Path("foreign").mkdir()
    Path("foreign/manifest.json").write_text('{"name": "a web app"}')
    fetch("esa", "held")
    services.recover()
    done = impactbench("fetch", "--out", "out", *arguments)
    assert (done.status, done.out, services.asked()) == (2, "", []) and words in done.err


@pytest.mark.parametrize("address", ["127.0.0.1:1", "file:///", "http://", "http://127.0.0.1:x/", "http://["])
def test_a_base_address_that_is_none_is_named(impactbench, monkeypatch, address):
    monkeypatch.setenv("IMPACTBENCH_ESA_URL", address)
    done = impactbench("fetch", "esa", "--out", "out")
    assert done.status == 2 and "IMPACTBENCH_ESA_URL" in done.err


def test_a_mirror_may_have_a_path_and_a_password_that_is_not_stored(services, monkeypatch, tmp_path):
    services.pages = {f"mirror/{path}": page for path, page in services.pages.items()}
    monkeypatch.setenv("IMPACTBENCH_JPL_URL", services.url.replace("//", "//me:sesame@") + "mirror")
    fetch("sentry", tmp_path)
    assert "sesame" not in (tmp_path / "manifest.json").read_text()
    assert services.requests[0].headers["Authorization"].startswith("Basic")


@pytest.mark.parametrize("source", ["jpl", "esa", "neodys"])
def test_an_orbit_is_asked_for_once_in_an_hour(services, monkeypatch, source):
    assert [download_orbit(name, source).designation for name in ("2041aa1", "K41A01A")] == ["2041 AA1"] * 2
    assert len(services.asked()) == 1
    (kept,) = cache.Cache.of_user().folder.iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"24.1", b"14.1"))
    assert download_orbit("2041 AA1", source).h_mag == 24.1 and len(services.asked()) == 2
    monkeypatch.setattr(cache, "USER_CACHE_LIFE_S", 0)
    download_orbit("2041 AA2", source)
    assert not kept.exists()
    download_orbit("2041 AA2", source)
    assert len(services.asked()) == 4


def test_an_orbit_comes_without_a_cache_folder(services, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("IMPACTBENCH_CACHE", str(tmp_path / "file"))
    assert download_orbit("2041 AA1").designation == "2041 AA1"


def test_esas_keplerian_file_stands_in_for_the_equinoctial(services):
    services.pages[ESA + "2041AA1.ke0"] = services.pages.pop(ESA + "2041AA1.eq0")
    assert download_orbit("2041 AA1", "esa").designation == "2041 AA1"


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("jpl", instead('{"code": "200", "message": "specified object was not found"}')),
        ("jpl", instead('{"object": {"des": "2041 AA1"}, "orbit": {"covariance": null}}')),
        ("esa", instead("")),
        ("neodys", status(404)),
    ],
)
def test_an_unknown_object_is_bad_input(impactbench, services, source, fault):
    services.play("", fault)
    with pytest.raises(InputError, match="no orbit of 2041 AA1"):
        download_orbit("2041 AA1", source)
    assert impactbench("scan", "2041 AA1", "--source", source, "--out", "out").status == 2
    assert impactbench("fetch", source.replace("jpl", "sentry"), "2041 AA1", "--out", "out").status == 2


@pytest.mark.parametrize("name", ["2041AA1.json", "2041AA1.eq", "orbits/2041AA1", "./2041AA1", "Apophis"])
def test_a_mistyped_file_name_is_no_download(impactbench, services, name):
    done = impactbench("scan", name, "--out", "out")
    assert done.status == 2 and "no such file" in done.err and not services.asked()


@pytest.fixture
def real_orbits(services, tmp_path):
    """ESA's orbits of 2041 AA1 and AA2 are ones that hit."""
    for k in (1, 2):
        write_oef(tmp_path / "orbit", dataclasses.replace(invented_impactor(k), designation=f"2041 AA{k}"))
        services.pages[f"{ESA}2041AA{k}.eq0"] = (tmp_path / "orbit").read_text()


def scanned(folder="out"):
    return {entry["designation"]: entry["status"] for entry in read_run(folder)["objects"]}


def test_scan_downloads_designations_from_arguments_and_from_a_file(impactbench, real_orbits):
    assert impactbench("scan", "2041", "AA1", "--source", "esa", "--out", "out", *QUICK).status == 0
    Path("wanted.txt").write_text("# for Monday\n2041AA1\n2041 AA2  # new\n\n2041 AA9\n2041 AA2x\n")
    done = impactbench("scan", "wanted.txt", "--source", "esa", "--out", "out", *QUICK)
    assert done.status == 1 and "1 scanned, 1 unchanged, 2 failed" in done.out
    assert scanned() == {"2041 AA1": "ok", "2041 AA2": "ok", "2041 AA9": "failed", "2041 AA2x": "failed"}


@pytest.mark.parametrize("given", ["downloads/esa", "downloads/esa/manifest.json", "downloads"])
def test_scan_takes_a_download_and_fails_an_object_whose_orbit_is_missing(
    impactbench, services, real_orbits, given
):
    services.play("2041AA3.", status(500))
    fetch("esa", "downloads/esa", ["2041 AA1", "2041 AA2", "2041 AA3"], astrometry=True)
    fetch("neodys", "downloads/neodys")
    done = impactbench("scan", given, "--out", "out", *QUICK)
    assert done.status == 1 and "missing the orbit of 2041 AA3" in done.err and "warning" not in done.err
    assert scanned() == {"2041 AA1": "ok", "2041 AA2": "ok", "2041 AA3": "failed"}


def test_scan_also_takes_a_users_own_orbit_in_a_download(impactbench, real_orbits):
    fetch("esa", "mine", "2041 AA1")
    write_oef("mine/orbits/refitted.eq0", invented_impactor(2))
    assert impactbench("scan", "mine", "--out", "out", *QUICK).status == 0
    assert scanned() == {"2041 AA1": "ok", "2099 AA2": "ok"}


def test_scan_says_how_to_get_the_orbits_of_a_list(impactbench, services):
    fetch("neodys", "list")
    done = impactbench("scan", "list", "--out", "out")
    assert done.status == 2 and "--orbits" in done.err


def test_neodys_and_sentry_feed_compare_stats_and_report(impactbench, services):
    impactors, objects = Truth(objects=60, floor=1e-7).simulate(seed=1)
    bodies = [
        Body(f"2041 AA{k}", rows[["mjd_utc", "probability"]].to_numpy().tolist(), *objects.iloc[k - 1, 1:])
        for k, name in enumerate(objects["designation"], start=1)
        if len(rows := impactors[impactors["designation"] == name])
    ]
    services.pages = sentry_pages(bodies) | neodys_pages(bodies)
    lost = max(bodies, key=lambda body: len(body.impactors))
    del services.pages["neodys/index.php?pc=1.1.2&n=" + lost.name.replace(" ", "")]
    assert impactbench("fetch", "sentry", "--out", "a").status == 0
    assert impactbench("fetch", "neodys", "--out", "b").status == 1

    compared = impactbench("compare", "a", "b", "--json")
    result = json.loads(compared.out)
    assert (result["system_a"], result["system_b"]) == ("Sentry", "NEODyS")
    assert result["shared_objects"] == len(bodies) - 1 and lost.name in compared.err
    # The lists are alike but for the missing object, whose VIs must not count as unmatched.
    assert all(row["matched"] == row["impactors"] > 0 for row in result["a_in_b"] + result["b_in_a"])

    for folder, count in (("a", len(impactors)), ("b", len(impactors) - len(lost.impactors))):
        stats = json.loads(impactbench("stats", folder, "--json").out)
        assert stats["impactors"] == count
        assert stats["probability_law"]["alpha"] == pytest.approx(2 / 3, abs=0.2)  # 60 objects
        assert stats["time_law"]["beta"] == pytest.approx(3, abs=0.8)

    assert impactbench("report", "a", "b", "--out", "report", "--resamples", 100).status == 0
    report = json.loads(Path("report/report.json").read_text())
    assert [(pair["a"], pair["b"]) for pair in report["comparisons"]] == [("Sentry", "NEODyS")]
    text = Path("report/report.md").read_text()
    assert "could not be fetched" in text and "ESA" not in " ".join([report["title"], *report["findings"]])


@pytest.mark.validate
def test_the_lists_of_february_2026_come_through_whole(services, data, tmp_path):
    files = {
        "sentry": "jpl/sentry/mode_V/sentry_all_VIs_2026-02.csv",
        "esa": "esa/vi/esa_all_VIs_2026-02.ecsv",
    }
    published = {service: read_impactors(data / file) for service, file in files.items()}
    rows = pd.read_csv(data / files["sentry"], dtype=str).fillna("").to_dict("records")
    tables = published["esa"].table.groupby("designation")[["mjd_utc", "probability"]]
    services.pages = sentry_pages(BODIES) | esa_pages(
        [Body(name, t.to_numpy().tolist()) for name, t in tables]
    )
    services.pages |= {
        "sentry.api": (data / "jpl/sentry/mode_S/summary_2026-02-17_n2066.json").read_bytes(),
        "sentry.api?all=1": json.dumps(SENTRY_SIGNATURE | {"data": rows}, indent=4),
        ESA + "esa_risk_list": (data / "esa/lists/esa_risk_list_2026-02-05.txt").read_bytes(),
        ESA + "esa_special_risk_list": (data / "esa/lists/esa_special_risk_list_2022-08-19.txt").read_bytes(),
        ESA + "neo_km.cat": (data / "neodys/neodys.cat").read_bytes(),
    }
    for service, listing in published.items():
        download = fetch(service, tmp_path / service)
        came = set(download.objects) - {gap.designation for gap in download.missing}
        assert len(came) > 1900 and came == set(download.objects) & set(listing.table["designation"])
        assert rows_of(read_impactors(tmp_path / service)) == [r for r in rows_of(listing) if r[0] in came]
