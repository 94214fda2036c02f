"""A library's message names Python arguments in backticks. A terminal and a page show them as flags."""

import re
from collections.abc import Callable

ARGUMENT = re.compile(r"`(\w+)(?:=([^`]+))?`")
QUOTES = "'\""
# The few Python arguments whose flag has another name.
FLAG_NAMES = {
    "folder": "out",
    "tolerance_d": "days",
    "epoch_mjd_tdb": "epoch",
    "labels": "label",
    "dates": "date",
}


def as_flags(message: str, is_flag: Callable[[str], bool]) -> str:
    """Turn "pass `until=2650`" into "pass --until 2650". A name that is no flag stays as it is."""

    def as_flag(mark: re.Match[str]) -> str:
        name, value = FLAG_NAMES.get(mark[1], mark[1]).replace("_", "-"), mark[2]
        if name == "forces" and value:  # each force has a flag of its own
            return " ".join(as_flags(f"`{force}`", is_flag) for force in re.findall(r"\w+", value))
        flag = f"--no-{name}" if value == "False" else f"--{name}"
        if not is_flag(flag):
            return mark[0]
        return flag if value in (None, "True", "False") else f"{flag} {value.strip(QUOTES)}"

    return ARGUMENT.sub(as_flag, message)
