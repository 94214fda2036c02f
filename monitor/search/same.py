"""When two things that a search met are one. Each limit is for another kind of thing."""

# Two encounters of one shower: twice the 23 days that the Earth takes to cross the target plane.
SAME_SHOWER_D = 45.0

# The encounters of two neighbouring samples that continue each other. They may lie a shower's gap apart
# and a little more, but the Earth meets the orbit's other node only months later.
SAME_RETURN_D = 60.0

# Two impacts of one connected set. In half a day the Earth moves 200 of its radii, so only a slow
# encounter joins impacts that are farther apart, and those are joined by their places on the line.
SAME_IMPACT_D = 0.5

# A witness and a random orbit of its set: the impacts of the slowest sets are spread over about this long.
SAME_SET_D = 4.0

# Two minima of one passage of the trace, in disk radii along it: the disk's diameter, and a margin for bends.
SAME_PASSAGE = 2.5
