"""What the page's search and its views of each object are drawn from. The drawing is `templates/scripts`."""
