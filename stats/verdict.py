"""A list's completeness in words: how far down, how sure that is, and what would settle it."""

from ..common.wording import count, counted, probability, with_interval
from .estimates import AgainstReferee, Completeness, Estimate

SETTLE = "a referee's scan of the same objects would measure it."


def verdict(alone: Completeness, refereed: AgainstReferee | None = None) -> str:
    """One or two sentences for a person. A referee's measurement goes before the list's own estimate."""
    if refereed is None:
        return _from_one_list(alone)
    if refereed.curve.empty:
        return f"The referee cannot tell ({refereed.limit.reason}). {_from_one_list(alone)}"
    return f"{_by_the_referee(refereed)} {_beside(alone.effective, refereed)}".strip()


def _from_one_list(alone: Completeness) -> str:
    limit, generic = alone.effective, probability(alone.generic)
    if limit.value is None or limit.interval is None:
        return f"This list alone cannot tell how far down it is complete ({limit.reason}); {SETTLE}"
    low, high = limit.interval
    stated = f"the {generic} that is assumed for it" if alone.generic_is_assumed else f"its stated {generic}"
    if low > alone.generic:
        finding = f"so it probably lacks virtual impactors above {stated}"
    elif high > alone.generic:
        finding = f"which neither shows nor rules out a loss above {stated}"
    else:
        finding = f"and shows no loss above {stated}"
    return (
        f"Judged by its own counts, the list is 90% complete down to about {_rough(limit.value)} "
        f"(95% interval {_rough(low)} to {_rough(high)}), {finding}. That rests on the power law; {SETTLE}"
    )


def _by_the_referee(found: AgainstReferee) -> str:
    held = ""
    if found.share.value is not None:
        share = with_interval(found.share.value, found.share.interval, _percent)
        held = (
            f"; of the {count(found.encounters)} of {probability(found.min_probability)} or more, "
            f"on {counted(found.objects, 'object')}, it holds {share}"
        )
    if found.limit.value is None or found.limit.interval is None:
        return f"Against the referee's encounters, {found.limit.reason}{held}."
    low, high = found.limit.interval
    upper = probability(high) if high < 1 else "no limit at all"
    return (
        f"The list holds 90% of the referee's encounters down to {probability(found.limit.value)} "
        f"(95% interval {probability(low)} to {upper}){held}."
    )


def _beside(alone: Estimate, found: AgainstReferee) -> str:
    """Why the list's own estimate is another figure."""
    if found.complete_to == found.referee_completeness:
        own_limit = probability(found.referee_completeness)
        return f"The referee is itself complete only to {own_limit}; a denser scan would tell more."
    if alone.value is None or alone.interval is None:
        return ""
    (low, high), measured = alone.interval, found.limit.interval
    own = f"Its own counts suggest {_rough(alone.value)} ({_rough(low)} to {_rough(high)})"
    if measured and measured[0] <= high and low <= measured[1]:
        return f"{own}, which agrees, and is less direct because it rests on the power law."
    return (
        f"{own}, but that rests on the power law, takes in all its objects, and is blind to a loss that "
        "is alike at every probability: trust the referee's."
    )


def _rough(limit: float) -> str:
    """One digit, which is all that one list supports."""
    return probability(limit, 1)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share <= 0.99 or share == 1 else f"{min(share, 0.999):.1%}"
