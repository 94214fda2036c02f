"""Corridors as GeoJSON (RFC 7946), with lines and rings cut at the date line."""

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.json_codec import fields_of
from ...monitor.scan_results import ENTRY_ALTITUDE_KM, Corridor
from .csv_files import entry_time

ELLIPSE_SIGMAS = 3
DECIMALS = 5  # of a degree: a metre

Line = list[list[float]]  # of longitude and latitude


def corridors_as_geojson(designation: str, corridors: Sequence[Corridor]) -> str:
    """A feature for each part of each corridor. Any may be drawn alone, so each has the probability."""
    features = [
        {
            "type": "Feature",
            "geometry": {"type": geometry, "coordinates": coordinates},
            "properties": {
                "designation": designation,
                "mjd_utc": round(corridor.mjd_utc, 6),
                "probability": corridor.probability,
                "first_entry_utc": entry_time(corridor.span_mjd_utc[0]),
                "last_entry_utc": entry_time(corridor.span_mjd_utc[1]),
                "altitude_km": ENTRY_ALTITUDE_KM,
                "longitude_error_deg": corridor.longitude_error_deg,
                **properties,
            },
        }
        for corridor in corridors
        for geometry, coordinates, properties in _parts(corridor)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":")) + "\n"


def cut_at_date_line(latitude_deg: Floats, longitude_deg: Floats) -> list[Line]:
    """A line that takes each step the short way round, in pieces that end on the date line."""
    east_deg = np.unwrap(longitude_deg, period=360)
    turns = np.floor((east_deg + 180) / 360).tolist()
    places = np.column_stack([east_deg - 360 * np.array(turns), latitude_deg]).round(DECIMALS).tolist()
    pieces = [places[:1]]
    for before, after in itertools.pairwise(range(len(places))):
        if turns[after] != turns[before]:
            edge = math.copysign(180.0, turns[after] - turns[before])
            share = (edge - places[before][0]) / (east_deg[after] - east_deg[before])
            crossing = round(float(np.interp(share, (0, 1), latitude_deg[[before, after]])), DECIMALS)
            pieces[-1].append([edge, crossing])
            pieces.append([[-edge, crossing]])
        pieces[-1].append(places[after])
    return pieces


def _parts(corridor: Corridor) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    points = np.column_stack([corridor.longitude_deg, corridor.latitude_deg]).tolist()
    yield "MultiPoint", points, {"part": "points", "point_probability": corridor.probability / len(points)}
    if ellipse := corridor.ellipse:
        rings = cut_at_date_line(*ellipse.outline(ELLIPSE_SIGMAS))
        if len(rings) > 1:  # it is convex, so it leaves its first side once and comes back
            rings = [rings[2] + rings[0][1:] + rings[2][:1], rings[1] + rings[1][:1]]
        about = {"part": "ellipse", "sigmas": ELLIPSE_SIGMAS, **fields_of(ellipse)}
        yield "MultiPolygon", [[ring] for ring in rings], about
    elif len(corridor.track_latitude_deg):
        track = cut_at_date_line(corridor.track_latitude_deg, corridor.track_longitude_deg)
        yield "MultiLineString", track, {"part": "track"}
