"""One folder for each study: its grid, generators, published figures and report."""
