"""The report's topics, one to a module.

Each has `findings`, its sentences for the head of the report, and `blocks`, its section. A topic of which
the lists say nothing yields nothing, and is left out.
"""
