# A job does only the runs that the study's store has no current record of. So before any job
# starts, this rule deletes the records of the runs that are forced, or whose output was deleted.
rule start:
    input:
        lambda _: trigger(now(), plan.outdated or plan.superseded),
    output:
        touch(STARTED),
    log:
        "logs/progress.log",
    params:
        superseded=lambda _, threads: plan.superseded,
        pending_run_count=lambda _, threads: plan.pending_run_count,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "printf '%s\\n' {params.superseded:q} | xargs rm -f"
        " && echo $(date +%s) {params.pending_run_count} > {log:q}"


rule preprocess:
    input:
        unpack(job_inputs),
    output:
        update(PREPROCESSED),
    log:
        "logs/{variant}/{study}/{batch}/{case}/preprocessing/{preprocessing}.log",
    params:
        lab=lab,
        tasks=lambda w, threads: job_arguments(w),
    priority: lambda w: job_of(w).priority
    threads: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=lambda w: job_minutes(job_of(w).runs),
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} preprocess {params.tasks} --instances {input.graphs:q}"
        " --output {output:q} --log {log:q}"


rule solve:
    input:
        unpack(job_inputs),
    output:
        update(RECORDS),
    log:
        "logs/{variant}/{study}/{batch}/{case}/{method}.log",
    params:
        lab=lab,
        tasks=lambda w, threads: job_arguments(w),
        records=lambda w: digest([run.id for run in job_of(w).runs]),
    priority: lambda w: job_of(w).priority
    threads: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=lambda w: job_minutes(job_of(w).runs),
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} solve {params.tasks} --instances {input.graphs:q}"
        " --output {output:q} --progress logs/progress.log --log {log:q}"


rule:
    name:
        "forget-errors"
    input:
        lambda _: now(),
    log:
        "logs/forget-errors.log",
    params:
        lab=lab,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} forget-errors 2> {log:q}"
