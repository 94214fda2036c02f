"""Lists of virtual impactors and of objects, from files and folders."""
