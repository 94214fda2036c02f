"""Work over many objects: batches of scans, and their audit."""
