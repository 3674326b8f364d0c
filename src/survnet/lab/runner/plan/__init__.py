"""From a config to the table of runs, and from that table to the pending jobs.

planner                      validates the config, and plans each target on demand
table, grid                  the table of a study's runs, and how it is built from the config
variants, extra_batches      the methods and the instances that the config itself defines
batches                      which runs share a job, and in what order the jobs start
licence                      the Gurobi licence that the plan assumes
work                         a study's jobs, without the runs that have finished
workflow                     the interface to the Snakefile
notices, causes, forecast    the summary that is printed before the first job starts
"""
