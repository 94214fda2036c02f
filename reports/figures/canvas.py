"""The look that all figures share, and their way into files.

A figure is one panel, narrow enough to be read on a phone. Its legend hangs under it, where no list,
however odd, can cover it.
"""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from ...common.wording import one_line
from ..document import Picture

# Okabe and Ito's palette, which every common kind of colour blindness can tell apart.
BLUE, VERMILION, GREEN = "#0072b2", "#d55e00", "#009e73"
PURPLE, ORANGE, SKY = "#cc79a7", "#e69f00", "#56b4e9"
INK, GREY, PALE = "#1b2129", "#6b7480", "#e6e9ed"

PNG_DPI = 160
LEFT_IN, RIGHT_IN, TOP_IN, BOTTOM_IN, LEGEND_ROW_IN = 0.78, 0.14, 0.34, 0.5, 0.185
CHARACTERS_PER_INCH = 14  # of a legend or a title, at worst
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

STYLE = {
    "font.size": 9.5,
    "text.color": INK,
    "text.parse_math": False,  # a dollar sign in a list's name is only a dollar sign
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "svg.hashsalt": "impactbench",  # the same input gives the same bytes
}


@dataclass(frozen=True)
class Pen:
    """How one list is drawn throughout a report. Mark and dashes tell lists apart without colour."""

    colour: str
    marker: str
    dashes: str


def pen(number: int) -> Pen:
    """The pen of a report's first, second... list. The cycles differ in length, so pens rarely repeat."""
    colours, markers, dashes = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY), "os^Dv", ("-", "--", "-.", ":")
    return Pen(colours[number % len(colours)], markers[number % len(markers)], dashes[number % len(dashes)])


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in the report's style, whatever the user's own matplotlib settings are."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the caption still has the character
        yield


def new_axes(x_label: str, y_label: str, size_in: tuple[float, float] = (4.2, 2.5)) -> Axes:
    """Empty axes of this size, to which `picture` adds the margins."""
    axes = Figure(size_in).add_axes((0, 0, 1, 1))
    axes.set_xlabel(one_line(x_label))
    axes.set_ylabel(one_line(y_label))
    return axes


def logarithmic(axes: Axes, which: str, limits: tuple[float, float]) -> None:
    """Make the `x` or `y` axis logarithmic. Limits in falling order reverse it."""
    axes.set(**{f"{which}scale": "log", f"{which}lim": limits})
    axis: Axis = getattr(axes, f"{which}axis")
    few_decades = abs(math.log10(limits[1] / limits[0])) < 1.8
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if few_decades else (1,), numticks=9))
    axis.set_major_formatter(FuncFormatter(_power_of_ten))
    axis.set_minor_locator(NullLocator())


def counting(axis: Axis) -> None:
    """Tick a linear axis in whole numbers, with thousands as `12k`: more digits would not fit the margin."""
    axis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10), integer=True))
    axis.set_major_formatter(EngFormatter(sep=""))


def picture(axes: Axes, name: str, title: str, caption: str) -> Picture:
    """Give the axes their title, legend and margins, and render them."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    inner_width, inner_height = figure.get_size_inches()
    width = LEFT_IN + inner_width + RIGHT_IN
    room = int(width * CHARACTERS_PER_INCH)

    handles, labels = axes.get_legend_handles_labels()
    labels = [shortened(label, room - 6) for label in labels]
    across = max(1, min(3, room // (max(map(len, labels), default=0) + 5)))
    legend_height = math.ceil(len(labels) / across) * LEGEND_ROW_IN + 0.06 * bool(labels)
    bottom = BOTTOM_IN + legend_height
    height = bottom + inner_height + TOP_IN

    figure.set_size_inches(width, height)
    axes.set_position((LEFT_IN / width, bottom / height, inner_width / width, inner_height / height))
    figure.text(0.005, 1 - 0.06 / height, shortened(title, room * 5 // 6), weight="bold", va="top")
    if labels:
        corner = (0.0, legend_height / height)
        figure.legend(handles, labels, loc="upper left", bbox_to_anchor=corner, ncols=across, borderaxespad=0)

    svg, png = io.BytesIO(), io.BytesIO()
    figure.savefig(
        svg, format="svg", dpi=PNG_DPI, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
    )
    figure.savefig(png, format="png", dpi=PNG_DPI, metadata={"Software": None})
    return Picture(name, one_line(title), one_line(caption), svg.getvalue(), png.getvalue())


def shortened(text: str, most: int) -> str:
    """Printable text of at most this length, cut in the middle, since names often differ at their ends."""
    text = one_line(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"


def _power_of_ten(value: float, _position: int) -> str:
    if 0.2 <= value <= 1000:
        return f"{value:g}"
    mantissa, exponent = f"{value:.0e}".split("e")
    return ("" if mantissa == "1" else f"{mantissa}·") + "10" + str(int(exponent)).translate(SUPERSCRIPTS)
