"""From the user's graph and parameters to the graph that a problem reads, and back.

transformation  applies the steps below, and maps a design back
candidates      candidate links for a network that lists only existing ones
defaults        the root, costs and existing links, where no option gives them
open_questions  refuses a file that is ambiguous in a way that matters to the problem
unused          warns of attributes that the problem ignores
ducts           parallel and existing links, as a simple graph
duct_layout     a design as ducts of the user's graph, for the checkers
attributes      validated arrays of a graph's attributes
"""
