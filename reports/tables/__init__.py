"""The tables of each kind of result, and the `printout` of its command. The page's sections use the same."""
