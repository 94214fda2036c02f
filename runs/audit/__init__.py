"""A scan held against ground truth."""
