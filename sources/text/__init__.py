"""From a file to text, cells, dates and names: what the readers of all formats share."""
