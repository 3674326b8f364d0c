"""The commands that the rules run.

commands                            their command lines
download, fetching                  the rule `download`
instances, loading                  the rule `instance`, and how a run gets its graph
preprocess, solve, measure          the rules of those names, and the part of a run that is timed
edits                               detects files that are edited while a job runs
isolation, preloading, limits       a separate process for each run
programs, program_io, watchdog      a user's own program as a method
seats, machine, progress            Gurobi's licence, the machine's description, the progress line
"""
