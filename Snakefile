# The linked pipeline. docs/running.md describes its settings, targets and output.
# On its own it works in the output folder, so targets are relative to that. As a module in another
# Snakefile it leaves the working folder alone, and `plan.at` puts the output folder before a name.

from ddplink.workflow.plan import Plan

plan = Plan.from_snakemake(config, workflow)

if not plan.prefix:

    workdir: str(plan.config.run.out)


plan.begin_records()


wildcard_constraints:
    scenario=plan.scenario_pattern,
    round=r"[1-9]\d*",


onstart:
    plan.start()


include: "workflow/rules/link.smk"
include: "workflow/rules/alone.smk"
include: "workflow/rules/health.smk"
include: "workflow/rules/macro.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: workflow.modifier.is_main_snakefile()
    input:
        rules.report.output,
