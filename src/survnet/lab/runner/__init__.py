"""The machinery behind the Snakemake workflow, from a config to finished runs.

    config, experiment, registry   how a study is described
    runs, run_id                   one run, and the identifier under which its record is stored
    paths, public_files            where the outputs and the public instance files are
    code                           which code and libraries a run depends on
    plan                           the table of runs, and the jobs that do the pending ones
    jobs                           the commands that the rules run
    records                        how results are stored, gathered and shipped

The Snakefile imports this package on every call, so it must load quickly. Only the modules that
solve may import numba, and only those that read tables of finished runs may import polars.
"""
