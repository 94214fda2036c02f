"""A second search, after Sentry-II (Roa, Farnocchia and Chesley 2021, AJ 162, 277).

Random orbits from the whole region seed fits that take the impact for one more observation. The line of
variations is only the coordinates in which they are drawn: no orbit of it is propagated, and no neighbours
are compared.
"""
