"""The star's separators.

hub_cuts           the paper's (1), (2) and (11)
assignment_cuts    the separation of (A1) and (A2), which `best` uses instead
assignment_rows    the definition of (A1) and (A2), their rows, and their terms in reduced costs
assignment_flows   the maximum flows that find violated (A1) and (A2)
"""
