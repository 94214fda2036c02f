"""The line of variations (LOV) and its sampling."""
