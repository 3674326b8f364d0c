# The config as it stood at the start, since the user may edit the files while the workflow runs.
rule freeze_config:
    output:
        "results/configs/{report}.{state}.json",
    log:
        "logs/{report}/config.{state}.log",
    params:
        config=lambda w, threads: plan.config_text(target_of(w)),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "rm -f results/configs/{wildcards.report}.*.json"
        " && printf %s {params.config:q} > {output:q} 2> {log:q}"


rule gather:
    input:
        gather_inputs,
        config=lambda w: config_file(w.report),
    output:
        update("reports/{report}/runs.parquet"),
    log:
        "logs/{report}/gather.log",
    params:
        lab=lab,
        target=target_of,
        code=gather_code,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} gather {params.target} {input.config:q} {output:q} > {log:q} 2>&1"


# The name holds a digest of the code, so an edit counts even under `--rerun-triggers mtime`.
rule enumerate:
    output:
        ENUMERATED,
    log:
        "logs/enumerated/{studies}.{state}.log",
    params:
        lab=lab,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} enumerate {wildcards.studies} {output:q} > {log:q} 2>&1"


rule render:
    input:
        runs="reports/{report}/runs.parquet",
        config=lambda w: config_file(w.report),
        enumerated=lambda w: enumerated_files(target_of(w)),
    output:
        "reports/{report}/index.html",
        "reports/{report}/runs.html",
        "reports/{report}/config.yaml",
        "reports/{report}/exhibits.html",
        "reports/{report}/report.tex",
        "reports/{report}/verdicts.json",
        directory("reports/{report}/studies"),
        directory("reports/{report}/runs"),
        report(
            directory("reports/{report}/tables"),
            patterns=["{name}.html"],
            category="Tables",
            labels={"table": "{name}"},
        ),
        report(
            directory("reports/{report}/figures"),
            patterns=["{name}.svg"],
            category="Figures",
            labels={"figure": "{name}"},
        ),
    log:
        "logs/{report}/render.log",
    params:
        lab=lab,
        target=target_of,
        project=lambda _, threads: PROJECT,
        code=lambda _: (report_fingerprint(), project_fingerprint(PROJECT)),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} report {params.target} {input.config:q} {input.runs:q} {input.enumerated:q}"
        " --project {params.project:q} > {log:q} 2>&1"


# It waits for the page, which shows any contradiction, but a new page needs no new audit.
rule audit:
    input:
        runs="reports/{target}/runs.parquet",
        page=ancient("reports/{target}/index.html"),
    output:
        touch("results/audited/{target}"),
    log:
        "logs/{target}/audit.log",
    params:
        lab=lab,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} audit {input.runs:q} > {log:q} 2>&1"


rule archive:
    input:
        lambda w: [now(), *download_files(w.target)],
        config=lambda w: config_file(f"{w.target}-so-far"),
    output:
        directory("archives/{target}"),
    log:
        "logs/{target}/archive.log",
    params:
        lab=lab,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.lab} archive {wildcards.target} {input.config:q} {output:q} 2> {log:q}"
