"""The star's separators.

hub_cuts           the paper's (1), (2) and (11)
assignment_cuts    which of (A1) and (A2), the cuts that `best` uses instead, are looked for
assignment_rows    their statement, their rows and their prices
assignment_flows   the maximum flows that find violated (A1) and (A2)
"""
