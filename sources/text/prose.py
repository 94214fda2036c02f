"""Telling the sentences that people write around a table from what is left of a damaged row."""

import re

_WORD = re.compile(r"(?<!\w)[^\W\d_]{3,}(?!\w)")
_DECIMAL = re.compile(r"\d[.,]\d|\d[eE]-\d")
_LONGEST = 5000  # characters; a paragraph on one line stays well under it


def is_prose(line: str) -> bool:
    """Whether a line has no digit, or is mostly words. A row is mostly decimals, and starts with a name."""
    if len(line) > _LONGEST:
        return False
    if not re.search(r"\d", line):
        return True
    words = len(_WORD.findall(line))
    starts_with_word = _WORD.match(re.sub(r"^\W+", "", line))
    return words > 3 * len(_DECIMAL.findall(line)) and (words >= 3 or bool(starts_with_word))


def has_decimals(line: str) -> bool:
    """Whether a line holds a number with a fraction, as every row does and a title seldom."""
    return bool(_DECIMAL.search(line))
