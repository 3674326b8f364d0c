"""Reproduce the studies: `snakemake --cores N [TARGET]`. See docs/reproducing/workflow.md."""

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/workflow/quick.yaml"
configfile: f"{workflow.basedir}/workflow/benchmark.yaml"
configfile: f"{workflow.basedir}/workflow/ablation.yaml"
configfile: f"{workflow.basedir}/config.yaml"


include: "workflow/rules/common.smk"


# The first target, `full`, is the default.
for target in TARGETS:

    rule:
        name:
            target
        input:
            lambda _, target=target: target_files(target),
            f"results/audited/{target}",
        localrule: True

    rule:
        name:
            f"{target}-so-far"
        input:
            f"reports/{target}-so-far/index.html",
        localrule: True

    rule:
        name:
            f"{target}-archive"
        input:
            f"archives/{target}",
        localrule: True


include: "workflow/rules/instances.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/report.smk"
