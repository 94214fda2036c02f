"""Corridors in a scan's folder."""

import json
from dataclasses import replace

import numpy as np
import pytest
from impactbench.sources import read_impactors
from impactbench.sources.store import read_scan, write_scans
from impactbench.sources.store.geojson import corridors_as_geojson, cut_at_date_line
from invented_corridors import LONG, SMALL


def parts(corridor):
    features = json.loads(corridors_as_geojson("2099 AA", [corridor]))["features"]
    assert all(feature["properties"]["probability"] == corridor.probability for feature in features)
    return {feature["properties"]["part"]: feature["geometry"]["coordinates"] for feature in features}


def test_a_track_is_cut_where_it_meets_the_date_line():
    west, east = parts(LONG)["track"]
    assert (west[0], west[-1], east[0], east[-1]) == ([120, -20], [180, 10], [-180, 10], [-100, 50])


@pytest.mark.parametrize("seed", range(10))
def test_no_piece_of_a_winding_line_jumps_and_none_of_it_is_lost(seed):
    random = np.random.default_rng(seed)
    east_deg = np.cumsum(random.integers(-2, 4, 200) * 30.0)  # often exactly on the date line
    pieces = cut_at_date_line(random.uniform(-90, 90, 200), (east_deg + 180) % 360 - 180)
    longitudes = [np.array(piece)[:, 0] for piece in pieces]
    assert all(len(each) > 1 and abs(each).max() <= 180 for each in longitudes)
    assert sum(abs(np.diff(each)).sum() for each in longitudes) == pytest.approx(abs(np.diff(east_deg)).sum())


@pytest.mark.parametrize("azimuth_deg", [0, 60, 170])
@pytest.mark.parametrize(("longitude_deg", "count"), [(30, 1), (179.9, 2), (-179.9, 2), (-180, 2)])
def test_an_ellipse_keeps_its_area_in_closed_anticlockwise_rings(longitude_deg, count, azimuth_deg):
    ellipse = replace(SMALL.ellipse, longitude_deg=longitude_deg, azimuth_deg=azimuth_deg)
    rings = [np.array(ring) for (ring,) in parts(replace(SMALL, ellipse=ellipse))["ellipse"]]
    areas = [(ring[:-1, 0] @ ring[1:, 1] - ring[1:, 0] @ ring[:-1, 1]) / 2 for ring in rings]
    assert len(rings) == count and min(areas) > 0
    assert all((ring[0] == ring[-1]).all() and abs(ring[:, 0]).max() <= 180 for ring in rings)
    assert sum(areas) * 111.32**2 * np.cos(np.radians(17)) == pytest.approx(9 * np.pi * 40 * 10, rel=0.01)


def test_entries_and_corridors_are_stored_and_go_with_their_scan(invented_scan, tmp_path):
    plain = invented_scan()
    placed = replace(plain.impactors[0], entry_mjd_utc=69066.049999, latitude_deg=-1.5, longitude_deg=179.25)
    write_scans(tmp_path, [replace(plain, impactors=(placed, plain.impactors[1]), corridors=(LONG, SMALL))])
    rows = read_impactors(tmp_path).table[["entry_utc", "latitude_deg", "longitude_deg"]]
    assert rows.iloc[0].tolist() == ["2047-12-22T01:11:59.91", -1.5, 179.25] and rows.iloc[1].isna().all()
    long, small = read_scan(tmp_path, "2099 AA").corridors
    assert (
        np.array_equal(long.track_longitude_deg, LONG.track_longitude_deg) and small.ellipse == SMALL.ellipse
    )
    (file,) = tmp_path.glob("corridors/*")
    assert len(json.loads(file.read_text())["features"]) == 4
    write_scans(tmp_path, [plain])
    assert not file.exists()
