from ddplink.workflow import layout


rule report:
    """The files that users publish. They appear together or not at all."""
    input:
        plan.inputs("report", "report", "health"),
        plan.report_files(),
        rules.linked.input,
        rules.health.output,
        [getattr(rules, family).input for family in plan.config.run.macro],
        rules.own.output if plan.config.models else [],
        [rules.bottom_up.input, rules.top_down.input] if plan.config.run.alone else [],
    output:
        plan.at(*layout.PUBLISHED),
    params:
        runner=plan.runner,
        job=plan.job(
            "report.publish", "report", "health", manifest=plan.manifest(), code=plan.code("report")
        ),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"
