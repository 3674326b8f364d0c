"""Tables and charts, and their rendering as HTML, LaTeX and CSV.

columns     `tabulate`, which fills a table from a frame, and the kinds of column
tables      the model of a table, and its three output formats
layout      column widths, and the splitting of a table that is too wide
charts      line, step and scatter charts
templating  the Jinja environments, and escaping
"""
