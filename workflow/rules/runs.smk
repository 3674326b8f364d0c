# A job's `params` hold all that decides its records, so Snakemake reruns it when one changes.
# The job then does only the runs that it has no current record of.

OUTPUTS = {
    "instance": "instances/generated/{study}/{variant}/{batch}",
    "preprocess": "results/{variant}/{study}/{batch}/{case}/preprocessing/{preprocessing}.jsonl",
    "solve": "results/{variant}/{study}/{batch}/{case}/{method}.jsonl",
}

# The job itself needs some memory beside the run that it watches.
MEMORY_MB = planner.config.common.memory_limit + 512


def planned(rule, read):
    """A function of the wildcards that gives `read(job)`, for the job that they name."""

    def value(wildcards):
        # A cluster's job always gets that flag. The command that submitted it has run the hook.
        no_hooks = workflow.execution_settings and workflow.execution_settings.no_hooks
        if no_hooks and not workflow.remote_exec:
            raise WorkflowError("--no-hooks would lose finished runs: `onstart` keeps them")
        output = OUTPUTS[rule].format(**wildcards)
        try:
            return read(planner.job(rule, wildcards.variant, wildcards.study, output))
        except InputError as error:
            raise WorkflowError(str(error)) from None

    return value


def command(rule):
    return f"{{PYTHON:q}} -u -m survnet.lab {rule} {job_file('{output}')} > {{log:q}} 2>&1"


rule instance:
    output:
        directory(OUTPUTS["instance"]),
    log:
        "logs/{variant}/{study}/{batch}/instance.log",
    params:
        instances=planned("instance", lambda job: job.instance_summary),
    priority: planned("instance", lambda job: job.priority)
    threads: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=30,
    shell:
        command("instance")


rule preprocess:
    input:
        OUTPUTS["instance"],
    output:
        OUTPUTS["preprocess"],
    log:
        "logs/{variant}/{study}/{batch}/{case}/preprocessing/{preprocessing}.log",
    params:
        instances=planned("preprocess", lambda job: job.instance_summary),
        settings=planned("preprocess", lambda job: job.settings),
        code=planned("preprocess", lambda job: f"code {job.task.code}"),
    priority: planned("preprocess", lambda job: job.priority)
    threads: 1
    resources:
        mem_mb=MEMORY_MB,
        runtime=planned("preprocess", lambda job: job.minutes),
    shell:
        command("preprocess")


rule solve:
    input:
        planned("solve", lambda job: str(job.preprocessing_file)),
    output:
        OUTPUTS["solve"],
    log:
        "logs/{variant}/{study}/{batch}/{case}/{method}.log",
    params:
        instances=planned("solve", lambda job: job.instance_summary),
        settings=planned("solve", lambda job: job.settings),
        code=planned("solve", lambda job: f"code {job.code}"),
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
