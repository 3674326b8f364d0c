"""The papers' experiments. Apart from the generators, it needs the `workflow` extra."""
