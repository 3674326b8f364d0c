"""The pages of a report.

render     writes every file of a report
chapter    collects all that the report shows about one study
overview   the tables of claims, errors and machines
coverage   how many of the planned runs a report holds
limits     the sentences that state a study's time limits
machines   flags the runs from another machine or from older code
links      links from a statement to its runs
run_list   the data of runs.html
run_files  each run's solution and log as a file
"""
