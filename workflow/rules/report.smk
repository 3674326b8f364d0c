from survnet.report import report_fingerprint


rule gather:
    input:
        lambda wildcards: planner.needed_files(wildcards.target),
    output:
        "reports/{target}/runs.parquet",
    log:
        "logs/{target}/gather.log",
    params:
        plan=lambda wildcards: planner.plan_file(wildcards.target),
    shell:
        "{PYTHON:q} -m survnet.study gather {params.plan:q} {output:q} > {log:q} 2>&1"


rule render:
    input:
        "reports/{target}/runs.parquet",
    output:
        "reports/{target}/index.html",
        directory("reports/{target}/tables"),
        directory("reports/{target}/figures"),
    log:
        "logs/{target}/render.log",
    params:
        plan=lambda wildcards: planner.plan_file(wildcards.target),
        code=report_fingerprint(),
    shell:
        "{PYTHON:q} -m survnet.report {params.plan:q} {input:q} > {log:q} 2>&1"
