# snakemake --profile profiles/slurm. The rules declare threads, memory and run time.
executor: slurm
jobs: 200
latency-wait: 60
local-cores: 1
