"""The work of a crosscheck: get the lists and their objects' observations, and scan those as the referee."""
