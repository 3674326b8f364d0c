# A job's key holds a digest of all that decides its result, so the age of an input says nothing.


def planned(rule, read):
    return lambda wildcards: read(planner.job(rule, wildcards.study, wildcards.key))


def command(rule):
    job = f"results/{{wildcards.study}}/jobs/{rule}/{{wildcards.key}}.json"
    return f"{{PYTHON:q}} -u -m survnet.lab {rule} {job} > {{log:q}} 2>&1"


# The job itself needs this beside the run that it watches.
MEMORY_MB = planner.config.common.memory_limit + 512


rule instance:
    output:
        "results/{study}/instance/{key}.txt",
    log:
        "logs/{study}/instance/{key}.log",
    priority: planned("instance", lambda job: job.priority)
    threads: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=30,
    shell:
        command("instance")


rule preprocess:
    input:
        planned("preprocess", lambda job: ancient(str(job.needs().done_file))),
    output:
        "results/{study}/preprocess/{key}.txt",
    log:
        "logs/{study}/preprocess/{key}.log",
    priority: planned("preprocess", lambda job: job.priority)
    threads: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=planned("preprocess", lambda job: job.minutes),
    shell:
        command("preprocess")


rule solve:
    input:
        planned("solve", lambda job: ancient(str(job.needs().done_file))),
    output:
        "results/{study}/solve/{key}.txt",
    log:
        "logs/{study}/solve/{key}.log",
    priority: planned("solve", lambda job: job.priority)
    threads: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=planned("solve", lambda job: job.minutes),
    shell:
        command("solve")


rule:
    name:
        "forget-errors"
    localrule: True
    shell:
        "{PYTHON:q} -m survnet.lab forget-errors"
