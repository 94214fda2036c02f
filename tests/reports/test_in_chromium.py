"""The page in a real browser, opened from a folder that holds nothing else."""

import os
import shutil

import pytest
from impactbench.reports import write_report

pytestmark = pytest.mark.validate

QUIET = [f"--disable-{what}" for what in ("gpu", "quic", "background-networking", "component-update", "sync")]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("IMPACTBENCH_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(
            "no Chromium on PATH; install it, or set IMPACTBENCH_CHROMIUM"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET, "--no-first-run"])


@pytest.fixture(scope="module", params=["two lists", "an audited scan with a long name"])
def address(request, tmp_path_factory):
    if request.param == "two lists":
        folder = request.getfixturevalue("report")
    else:
        scan = request.getfixturevalue("audited")
        copy = shutil.copytree(scan, tmp_path_factory.mktemp("copy") / ("<script>alert(1)" + "W" * 150))
        folder = write_report([scan, copy], tmp_path_factory.mktemp("scans")).parent
    alone = tmp_path_factory.mktemp("alone") / "report.html"
    shutil.copy(folder / "report.html", alone)
    return alone.as_uri()


@pytest.fixture
def page(browser, address):
    """The open page. Whatever a test does, it must leave no error and have asked for nothing."""
    context = browser.new_context(offline=True)
    page, trouble = context.new_page(), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda asked: asked.url.startswith((address, "data:")) or trouble.append(asked.url))
    page.goto(address)
    yield page
    context.close()
    assert trouble == []


def test_every_figure_is_shown(page):
    widths = page.locator("img").evaluate_all("images => images.map(image => image.naturalWidth)")
    assert len(widths) > 5 and min(widths) > 0


@pytest.mark.parametrize("width", [320, 400, 768, 1280])
def test_the_page_does_not_scroll_sideways(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_on_a_phone_figures_take_the_whole_width(page):
    page.set_viewport_size({"width": 400, "height": 800})
    assert min(page.locator("img").evaluate_all("images => images.map(image => image.width)")) > 340


def test_numbers_sort_as_numbers_both_ways_with_blanks_last(page):
    for title in "Encounters", "Objects":
        table = page.get_by_role("region", name=title, exact=True).first
        rows = sorted(table.locator("tbody tr").all_text_contents())
        for place, heading in enumerate(table.locator("th").all(), start=1):
            for order in ("ascending", "descending") if heading.get_attribute("class") == "number" else ():
                heading.locator("button").click()
                cells = table.locator(f"td:nth-child({place})").all_text_contents()
                known = len(cells) - cells.count("\N{EN DASH}")
                numbers = [float(cell.replace(",", "")) for cell in cells[:known]]
                assert numbers == sorted(numbers, reverse=order == "descending")
                assert (
                    table.locator("th[aria-sort]").count() == 1
                    and heading.get_attribute("aria-sort") == order
                )
        assert sorted(table.locator("tbody tr").all_text_contents()) == rows


def test_names_sort_from_the_keyboard(page):
    table = page.get_by_role("region", name="Objects", exact=True).first
    for descending in False, True:
        table.get_by_role("button", name="Object").first.press("Enter")
        names = table.locator("td:first-child").all_text_contents()
        assert names == sorted(names, reverse=descending) and len(set(names)) > 1


def test_in_print_no_table_is_cut_off_or_runs_for_pages(page):
    page.set_viewport_size({"width": 680, "height": 1000})  # A4, less the margins
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 680
    assert max(table.locator("tbody tr:visible").count() for table in page.locator("table").all()) <= 20
