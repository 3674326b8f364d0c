"""The star's separators.

hub_cuts           the paper's (1), (2) and (11)
assignment_cuts    (A1) and (A2), which `best` uses instead, and their rows
assignment_flows   the maximum flows that find violated (A1) and (A2)
"""
