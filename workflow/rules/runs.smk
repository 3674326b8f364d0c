# A job's key holds a digest of all that decides its result, so the age of an input says nothing.


def job_of(rule, wildcards):
    return planner.job(rule, wildcards.study, wildcards.key)


rule instance:
    output:
        directory("instances/generated/{study}/{key}"),
    log:
        "logs/{study}/instance/{key}.log",
    params:
        job=lambda wildcards: job_of("instance", wildcards).model_dump_json(),
    shell:
        "{PYTHON:q} -u -m survnet.study instance {params.job:q} > {log:q} 2>&1"


rule preprocess:
    input:
        lambda wildcards: ancient(str(job_of("preprocess", wildcards).batch.folder)),
    output:
        temp(directory("results/{study}/prepared/{key}")),
    log:
        "logs/{study}/preprocess/{key}.log",
    params:
        job=lambda wildcards: job_of("preprocess", wildcards).model_dump_json(),
    threads: 1
    resources:
        mem_mb=planner.config.common.memory_limit,
    shell:
        "{PYTHON:q} -u -m survnet.study preprocess {params.job:q} > {log:q} 2>&1"


# The records are not outputs, because Snakemake would delete them when a batch is interrupted.
rule solve:
    input:
        lambda wildcards: ancient(str(job_of("solve", wildcards).batch.folder)),
        lambda wildcards: ancient(str(job_of("solve", wildcards).prepared.folder)),
    output:
        "results/{study}/solved/{key}.txt",
    log:
        "logs/{study}/solve/{key}.log",
    params:
        job=lambda wildcards: job_of("solve", wildcards).model_dump_json(),
    threads: 1
    resources:
        mem_mb=planner.config.common.memory_limit,
    shell:
        "{PYTHON:q} -u -m survnet.study solve {params.job:q} > {log:q} 2>&1"
