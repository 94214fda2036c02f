"""One set of invented observations in four formats, and what each format alone can say."""

import math
import re

import numpy as np
import pytest
from impactbench.monitor import InputError
from impactbench.sources.astrometry import collection

LIGHT_KM_S = 299_792.458
FIRST_RA_DEG, FIRST_DEC_DEG = 15 * (12 + 49 / 60 + 17.507 / 3600), -(2 + 27 / 60 + 14.02 / 3600)


def reasons(observations):
    return [reason for _, reason in observations.skipped]


def test_a_row_from_the_ground(read, text):
    observations = read(text)
    assert (observations.designation, len(observations.rows), observations.skipped) == ("2099 AA", 16, ())
    first = observations.rows[0]
    assert (first.mjd_utc, first.ra_deg, first.dec_deg) == pytest.approx(
        (60794.3, FIRST_RA_DEG, FIRST_DEC_DEG), abs=1e-8
    )
    assert (first.site.code, first.magnitude, first.band, first.excluded) == ("G96", 18.2, "V", False)
    x, y, _ = first.site.terrestrial_km
    assert math.degrees(math.atan2(y, x)) == pytest.approx(-110.789, abs=1e-3)  # Mount Lemmon


def test_a_satellite_and_a_roving_observer(read, text):
    sites = {row.site.code: row.site for row in read(text).rows}
    assert (sites["C51"].celestial_km, sites["C51"].terrestrial_km) == (
        (-4120.5, 3310.25, -4405.75),
        (0, 0, 0),
    )
    # WGS 84 by hand, at 243.125 E, 33.25 S and 1650 m.
    longitude, latitude, e_squared = math.radians(243.125), math.radians(-33.25), 6.69437999e-3
    normal = 6378.137 / math.sqrt(1 - e_squared * math.sin(latitude) ** 2)
    from_axis, z = (
        (normal + 1.65) * math.cos(latitude),
        (normal * (1 - e_squared) + 1.65) * math.sin(latitude),
    )
    expected = from_axis * math.cos(longitude), from_axis * math.sin(longitude), z
    assert sites["247"].terrestrial_km == pytest.approx(expected, abs=1e-4)


def test_radar_becomes_range_and_rate(read, text):
    delay, doppler = read(text).rows[-2:]
    assert (delay.kind, delay.mjd_utc, doppler.kind, doppler.mjd_utc) == (
        "range",
        60801.25,
        "rate",
        60801.28125,
    )
    per_s, per_hz = LIGHT_KM_S / 2, LIGHT_KM_S / 2 * 86400 / 8560e6
    assert (delay.value, delay.sigma) == pytest.approx((40.33044024 * per_s, 2e-6 * per_s), abs=1e-5)
    assert (doppler.value, doppler.sigma) == pytest.approx((98661.978 * per_hz, 0.5 * per_hz), abs=1e-5)


def test_every_row_is_the_same_in_every_format(read, sample, text):
    def places(content):
        return np.array(
            [(row.mjd_utc, row.ra_deg, row.dec_deg, row.magnitude) for row in read(content).rows[:-2]]
        )

    assert places(text) == pytest.approx(places(sample("txt")), abs=1e-8)


@pytest.mark.parametrize(("suffix", "sigma"), [("rwo", (0.5, 0.5)), ("psv", (0.5, 0.5)), ("txt", None)])
def test_stated_weights_are_kept(read, sample, suffix, sigma):
    assert read(sample(suffix)).rows[0].sigma_arcsec == sigma


@pytest.mark.parametrize(
    ("suffix", "changes", "marks"),
    [
        ("txt", {"  C2025": " _C2025", "V      G96": "Vq     G96"}, ("C", "q", "_", False, False)),
        ("rwo", {"O C  ": "O C _", "  V G96": "  q G96"}, ("C", "q", "_", False, True)),
        ("xml", {"<astCat>Gaia3": "<prog>0T</prog><astCat>UCAC4"}, ("C", "q", "_", True, False)),
        ("xml", {"<mode>CCD": "<sigRA>1</sigRA><sigDec>1</sigDec><mode>MER"}, ("T", "W", "", False, False)),
        ("xml", {"<mode>": "<biasRA>0</biasRA><mode>"}, ("C", "W", "", True, True)),
    ],
)
def test_what_the_weights_need_is_kept(read, sample, suffix, changes, marks):
    text = sample(suffix)
    for old, new in changes.items():
        text = text.replace(old, new, 1)
    row = read(text).rows[0]
    assert (row.technique, row.catalogue, row.program, row.sigma_is_random, row.debiased) == marks


def test_rwo_biases_are_subtracted_and_flags_kept(read, sample):
    lines = sample("rwo").splitlines()
    lines[5] = (
        lines[5].replace("F    0.000", "F    0.360", 1).replace("F    0.000", "F   -0.720")[:-3] + "0 0"
    )
    first = read("\n".join(lines)).rows[0]
    east_deg = (first.ra_deg - FIRST_RA_DEG) * math.cos(math.radians(FIRST_DEC_DEG))
    assert (east_deg, first.dec_deg - FIRST_DEC_DEG) == pytest.approx((-1e-4, 2e-4), abs=1e-10)
    assert (first.excluded, first.magnitude) == (True, None)


RWO_LAYOUTS = {
    "version 1, no catalogue": lambda text: text.replace("Cat Cod", "Cod").replace("0.00   V ", "0.00 "),
    "version 3, wide names": lambda text: re.sub(r"(! Design| 2099AA)", r"\1   ", text),
    "version 3, JPL's stations": lambda text: text.replace("253 253", "  -14  -14"),
    "a rover marked as a CCD": lambda text: text.replace("O V ", "O C "),
}


@pytest.mark.parametrize("layout", RWO_LAYOUTS)
def test_rwo_layouts(read, sample, layout):
    changed = RWO_LAYOUTS[layout](sample("rwo"))
    assert changed != sample("rwo")
    rows = [read(text).rows for text in (changed, sample("rwo"))]
    assert [vars(row) | {"catalogue": ""} for row in rows[0]] == [
        vars(row) | {"catalogue": ""} for row in rows[1]
    ]


def test_a_declination_just_south_keeps_its_sign(read, sample):
    assert read(sample("txt").replace("-02 27 14.02", "-00 30 00.00")).rows[0].dec_deg == -0.5


def test_sorting_an_mpc_file_may_part_its_pairs(read, sample):
    shuffled = read("\n".join(sorted(sample("txt").splitlines())))
    assert {row.site for row in shuffled.rows} == {row.site for row in read(sample("txt")).rows}
    assert (len(shuffled.rows), shuffled.skipped) == (16, ())


@pytest.mark.parametrize(
    ("suffix", "old", "new", "line", "reason"),
    [
        ("txt", "  C2025 04 29.31", "  X2025 04 29.31", 2, "replaced or deleted"),
        ("txt", "2025 04 29.31", "2025 04 31.31", 2, "date is damaged"),
        ("txt", "12 49 27.210", "12 79 27.210", 2, "right ascension is out of range"),
        ("txt", "250000C", "250000S", 17, "not referred to the centre of mass"),
        ("txt", "1250001 -", "1250003 -", 7, "neither 1 (km) nor 2 (au)"),
        ("rwo", "0.500 F", "0.000 F", 6, "uncertainty is out of range"),
        ("rwo", "G96      0.00 1 1", "G96", 6, "cut"),
        ("psv", "192.36337500", "nan", 4, "right ascension is missing or not a number"),
        ("psv", "ICRF_KM|399", "ICRF_KM|10", 9, "not geocentric"),
        ("psv", "|8560\n\0", "|85", 19, "seems cut"),
        ("xml", "<dec>-2.45389444", "<dec>-92.45389444", 3, "declination is out of range"),
    ],
)
def test_an_unusable_row_is_named_and_the_rest_kept(read, sample, suffix, old, new, line, reason):
    observations = read((sample(suffix) + "\0").replace(old, new, 1).rstrip("\0"))
    ((skipped_line, why),) = observations.skipped
    assert (len(observations.rows), skipped_line) == (15, line) and reason in why


@pytest.mark.parametrize(("suffix", "mark"), [("txt", "  s2025"), ("rwo", " S s ")])
def test_a_satellite_without_its_position_is_not_put_at_the_geocentre(read, sample, suffix, mark):
    observations = read("\n".join(line for line in sample(suffix).splitlines() if mark not in line))
    assert "C51" not in {row.site.code for row in observations.rows}
    assert len(observations.rows) == 15 and "missing" in reasons(observations)[0]


@pytest.mark.parametrize(("suffix", "mark"), [("txt", "  S2025"), ("rwo", " S S ")])
def test_a_stray_position_is_not_given_to_the_row_before(read, sample, suffix, mark):
    observations = read("\n".join(line for line in sample(suffix).splitlines() if mark not in line))
    assert (len(observations.rows), reasons(observations)) == (15, ["its first line is missing"])


def test_a_file_joined_to_itself_counts_once(read, sample):
    observations = read(sample("txt") * 2)
    assert (len(observations.rows), reasons(observations)) == (16, ["it repeats an earlier row"] * 16)


def test_an_unknown_station_is_refused_by_line(read, text):
    with pytest.raises(InputError, match=r"saved, line \d+: station '0ZZ' is unknown; correct the code"):
        read(text.replace("F51", "0ZZ"))


def test_two_numbered_objects_are_refused(read, sample):
    with pytest.raises(InputError, match=r"line 4: two objects in one file, 900001 and 900002"):
        read(
            sample("psv")
            .replace("provID", "permID")
            .replace("2099 AA", "900001", 1)
            .replace("2099 AA", "900002")
        )


def test_an_orbit_is_not_taken_for_astrometry(read, request):
    with pytest.raises(InputError, match=r"no observations; give an \.rwo"):
        read((request.config.rootpath / "fixtures/samples/orbit.eq0").read_bytes())


def test_the_limits(read, sample, monkeypatch):
    with pytest.raises(InputError, match="no entities"):
        read(sample("xml").replace("<ades ", '<!DOCTYPE ades [<!ENTITY a "b">]><ades '))
    with pytest.raises(InputError, match="nested past the limit"):
        read("<ades>" + "<a>" * 100)
    monkeypatch.setattr(collection, "MAX_ROWS", 10)
    with pytest.raises(InputError, match="more rows than the limit of 10"):
        read(sample("txt"))
