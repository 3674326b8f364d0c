"""The runs as polars frames, and the ways in which a report selects and joins them."""
