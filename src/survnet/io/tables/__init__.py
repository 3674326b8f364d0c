"""From tables with arbitrary headings to the attributes of nodes and links.

`table` finds the header and the rows. `headings` knows what each heading means, and `columns` gives
each role, such as `cost` or `latitude`, a column. `values` parses those columns, and `sites` and
`links` add them to the graph. `unexplained` checks the remaining columns for ambiguities.
"""
