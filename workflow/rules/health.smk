from ddplink.workflow import layout


rule health:
    input:
        plan.inputs("health", "health"),
        rules.linked.input,
    output:
        plan.at(*(layout.health(name) for name in plan.scenarios)),
    params:
        runner=plan.runner,
        job=plan.job(
            "health.assess",
            "health",
            sources=True,
            scenarios={name: plan.overrides(name, "health") for name in plan.scenarios},
            **plan.config.health.model_dump(mode="json"),
        ),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"
