"""Best effort: each pair of sites keeps the paths that it asks for and that all links allow.

docs/solving/best-effort.md has the definition, and proves that the problem decomposes into parts.

    exposure    the sites that no design protects, which an infeasible answer names too
    parts       the split into ordinary instances that share no link
    solving     the parts solved in turn under one `Search`
    check       the definition, in networkx alone
"""
