"""From a config to finished runs.

- Planning: `config` and `experiment` describe a study, `planning` turns it into `rounds`,
  `jobs` and a `plan`, and `planner` and `hooks` serve the Snakefile.
- What decides a rerun: `fingerprint` and `catalogue`.
- The rules' work: `instances`, `preprocess`, `solve` and `gather`, with each run in `isolation`.
- What is stored: `records`, kept safe by a `journal`.
- What is `shipped` to other machines: a plan may start from it, a `forecast` of the time goes by
  it, and `recheck` verifies its solutions.

The Snakefile imports this package, so only the modules that run jobs may import numba, and only
those that read finished runs may import polars.
"""
