from survnet.lab.report import project_fingerprint

PROJECT = Path(workflow.basedir)


def plan_file(wildcards):
    return planner.plan_file(wildcards.target)


rule gather:
    input:
        lambda wildcards: planner.record_files(wildcards.target),
    output:
        "reports/{target}/runs.parquet",
    log:
        "logs/{target}/gather.log",
    params:
        plan=plan_file,
        code=lambda _: code_fingerprint("survnet.lab.runner.gather"),
    localrule: True
    shell:
        "{PYTHON:q} -m survnet.lab gather {params.plan:q} {output:q} > {log:q} 2>&1"


rule render:
    input:
        "reports/{target}/runs.parquet",
    output:
        "reports/{target}/index.html",
        "reports/{target}/config.yaml",
        "reports/{target}/exhibits.html",
        "reports/{target}/report.tex",
        "reports/{target}/verdicts.json",
        directory("reports/{target}/studies"),
        directory("reports/{target}/tables"),
        directory("reports/{target}/figures"),
        directory("reports/{target}/runs"),
    log:
        "logs/{target}/render.log",
    params:
        plan=plan_file,
        code=lambda _: report_fingerprint(),
        project=lambda _: project_fingerprint(PROJECT),
    localrule: True
    shell:
        "{PYTHON:q} -m survnet.lab.report {params.plan:q} {input:q} --project {PROJECT:q}"
        " > {log:q} 2>&1"


# It waits for the page, which shows any contradiction, but a new page needs no new audit.
rule audit:
    input:
        runs="reports/{target}/runs.parquet",
        page=ancient("reports/{target}/index.html"),
    output:
        touch("results/audited/{target}"),
    log:
        "logs/{target}/audit.log",
    localrule: True
    shell:
        "{PYTHON:q} -m survnet.lab audit {input.runs:q} > {log:q} 2>&1"


rule so_far:
    output:
        page="reports/{target}-so-far/index.html",
        runs="reports/{target}-so-far/runs.parquet",
    log:
        "logs/{target}/so-far.log",
    params:
        plan=plan_file,
        now=time.time(),
    localrule: True
    shell:
        "({PYTHON:q} -m survnet.lab gather {params.plan:q} {output.runs:q}"
        " && {PYTHON:q} -m survnet.lab.report {params.plan:q} {output.runs:q}"
        " --project {PROJECT:q}) > {log:q} 2>&1"
