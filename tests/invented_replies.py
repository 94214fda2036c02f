"""Invented objects, written as JPL, ESA and NEODyS write theirs, under the paths that they serve."""

import datetime as dt
import json
from collections import namedtuple
from pathlib import Path
from urllib.parse import quote

import impactbench.fixtures

SAMPLES = Path(impactbench.fixtures.__file__).with_name("samples")

# `impactors` are pairs of MJD and probability.
Body = namedtuple("Body", "name impactors inclination_deg mid_arc_mjd", defaults=(3.0, 61_000.0))

ESA = "PSDB-portlet/download?file="
SENTRY_SIGNATURE = {"signature": {"source": "NASA/JPL Sentry Data API", "version": "2.0"}}
NO_TABLE_PAGE = "<html><body><p>The risk file is not available.</p></body></html>"
OEF_HEADER = "format  = 'OEF2.0'\nrectype = '1L'\nelem    = 'KEP'\nrefsys  = ECLM J2000\nEND_OF_HEADER\n"


def compact(body):
    return body.name.replace(" ", "")


def date(mjd, style="%Y-%m-%d", digits=3):
    day, fraction = f"{mjd:.{digits}f}".split(".")
    return f"{dt.date(1858, 11, 17) + dt.timedelta(int(day)):{style}}.{fraction}"


def sbdb_path(name):
    return f"sbdb.api?des={quote(name)}&full-prec=1&cov=mat&phys-par=1&alt-des=1"


def sentry_pages(bodies):
    def reply(rows, **more):
        return json.dumps(SENTRY_SIGNATURE | {"count": str(len(rows)), "data": rows} | more)

    def rows(body):
        return [{"date": date(mjd, digits=2), "ip": f"{ip:.3e}", "ps": "-5.0"} for mjd, ip in body.impactors]

    def summary(body):
        return {"des": body.name, "fullname": f"({body.name})", "n_imp": len(body.impactors), "h": "24.1"}

    listed = [body for body in bodies if body.impactors]
    facts = [
        [b.name, b.name, "24.1", str(b.inclination_deg), *(date(b.mid_arc_mjd + d)[:10] for d in (-20, 20))]
        for b in bodies
    ]
    fields = "pdes,full_name,H,i,first_obs,last_obs"
    pages = {
        "sentry.api": reply([summary(body) for body in listed]),
        "sentry.api?all=1": reply([row | {"des": body.name} for body in listed for row in rows(body)]),
        f"sbdb_query.api?sb-group=neo&fields={fields}": reply(
            facts, fields=fields.split(","), signature={"version": "1.0"}
        ),
    }
    not_found = json.dumps(SENTRY_SIGNATURE | {"error": "specified object not found"})
    orbit = (SAMPLES / "sbdb_mat.json").read_text()
    for body in bodies:
        own = reply(rows(body), summary=summary(body)) if body.impactors else not_found
        pages[f"sentry.api?des={quote(body.name)}"] = own
        pages[sbdb_path(body.name)] = orbit.replace("2041 AB12", body.name)
    return pages


def risk_table(body):
    """The same for both services, so that only the manifest can tell whose it is."""
    rows = [
        f" {date(mjd)} {mjd:12.3f} 0.255 0.000 0.22 +/- 0.105 2.89E6 {ip:.2E} 1.15E-2 -3.22 0\n"
        for mjd, ip in body.impactors
    ]
    first, last = (date(body.mid_arc_mjd + d, "%Y/%m/%d") for d in (-20, 20))
    return (
        f"Object: {compact(body)}\n\n date MJD sigma sigimp dist +/- width stretch p_RE Imp. en. PS TS\n"
        f"YYYY/MM/DD.ddd (RE) (RE) (RE) (MT)\n{'-' * 80}\n{''.join(rows)}\n"
        f"Based on 58 optical observations\nfrom {first} to {last}.\n"
    )


def oef(body):
    return (SAMPLES / "orbit.eq0").read_text().replace("2041AB12", compact(body))


def rwo(body):
    heading = (
        "! Design   K T N YYYY MM DD.dddddddddd   Accuracy HH MM SS.sss  Accuracy      RMS  F     Bias    "
        "Resid sDD MM SS.ss  Accuracy      RMS  F     Bias    Resid Val  B   RMS  Resid Cat Cod       Chi A M"
    )
    rows = [
        f" {compact(body):9} O C   2041 01 {day}.25000       1.000E-05 09 {day} 10.000  1.000E-01    0.500 F "
        "   0.000    0.100 +12 30 20.00  1.000E-01    0.500 F    0.000    0.100 21      1.00   0.00     568 "
        "     0.28 1 1"
        for day in (11, 12, 13)
    ]
    return "\n".join(["version =   2", "errmod  = 'vfcc17'", "END_OF_HEADER", heading, *rows, ""])


def catalogue(bodies, quote_mark):
    return OEF_HEADER + "".join(
        f"{quote_mark}{compact(b)}{quote_mark} 61000.0 1.5 0.4 {b.inclination_deg} 10 20 30 24.1 0.15 0\n"
        for b in bodies
    )


def esa_list(bodies):
    rows = (f"{compact(b):26} | 14 | {max(ip for _, ip in b.impactors):.2E} | -2.67 |\n" for b in bodies)
    head = "Last Update: 2026-02-05 13:26 UTC\n"
    head += " Num/des.  Name | m | IP max | PS max |\nAAAAAAAAA | N | E | N |\n"
    return head + "".join(rows)


def esa_pages(bodies, special=()):
    pages = {
        ESA + "esa_risk_list": esa_list([body for body in bodies if body.impactors]),
        ESA + "esa_special_risk_list": esa_list(special),
        ESA + "neo_km.cat": catalogue([*bodies, *special], ""),
    }
    for body in (*bodies, *special):
        pages[f"{ESA}{compact(body)}.risk"] = risk_table(body) if body.impactors else NO_TABLE_PAGE
        pages[f"{ESA}{compact(body)}.eq0"] = oef(body)
        pages[f"{ESA}{compact(body)}.rwo"] = rwo(body)
    return pages


def neodys_pages(bodies):
    def page(content):
        return f"<!DOCTYPE html>\n<html><head><title>NEODyS</title></head><body>\n{content}</body></html>\n"

    rows = [
        f'<tr><td><a href="index.php?pc=1.1.0&amp;n={compact(body)}">{compact(body)}</a></td><td></td>'
        f"<td>24.1</td><td>{-len(body.impactors)}</td><td>0</td><td>Lost</td></tr>\n"
        for body in bodies
        if body.impactors
    ]
    pages = {
        "neodys/index.php?pc=4.1": page(
            f"<p>Last updated: 2026-02-06 09:00 UTC. There are currently {len(rows)} NEAs in the NEODyS risk "
            f"list.</p>\n<table>\n{''.join(rows)}</table>"
        ),
        "~neodys2/neodys.cat": catalogue(bodies, "'"),
    }
    for body in bodies:
        table = f"<pre>\n{risk_table(body)}</pre>" if body.impactors else "<p>Nothing to show.</p>"
        link = f'<a href="index.php?pc=1.1.2&amp;n={compact(body)}">Impactor table</a>' * bool(body.impactors)
        pages[f"neodys/index.php?pc=1.1.0&n={compact(body)}"] = page(f"<h1>{compact(body)}</h1>{link}")
        pages[f"neodys/index.php?pc=1.1.2&n={compact(body)}"] = page(table)
        pages[f"~neodys2/epoch/{compact(body)}.eq0"] = oef(body)
        pages[f"~neodys2/mpcobs/{compact(body)}.rwo"] = rwo(body)
    return pages


def mpc_path(name):
    return f'get-obs {{"desigs": ["{name}"], "output_format": ["XML"], "ades_version": "2022"}}'


def unconfirmed_path(name):
    return f'get-obs-neocp {{"trksubs": ["{name}"], "output_format": ["XML"]}}'


def mpc_reply(names="<provID>2099 AA</provID>"):
    """The observations of the sample asteroid, with these elements for its name."""
    xml = (SAMPLES.with_name("astrometry") / "2099AA.xml").read_text()
    assert "<provID>2099 AA</provID>" in xml
    return json.dumps([{"XML": xml.replace("<provID>2099 AA</provID>", names)}])


def all_pages(bodies):
    return sentry_pages(bodies) | esa_pages(bodies) | neodys_pages(bodies)


# 2041 AAk has k impactors, and 2041 AB none.
BODIES = [Body(f"2041 AA{k}", [(70_000.25 + 400 * j, k * 1e-5) for j in range(k)], k) for k in range(1, 7)]
CLEAR = Body("2041 AB", [])


def rows_of(listing):
    """A list that was read, in the terms of `rows_given`."""
    columns = listing.table[["designation", "mjd_utc", "probability"]].itertuples(index=False)
    return sorted((name, round(mjd, 6), round(ip, 12)) for name, mjd, ip in columns)


def rows_given(bodies):
    return sorted((body.name, mjd, round(ip, 12)) for body in bodies for mjd, ip in body.impactors)
