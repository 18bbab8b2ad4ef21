from ddplink.workflow import layout


def macro_folder(family, *parts):
    return directory(*plan.at(layout.macro(family, *parts)))


rule dsge_published:
    """The DSGE models as published. They need no link, so they run beside it."""
    input:
        plan.inputs("dsge", "dsge"),
    output:
        macro_folder("dsge", "published"),
    params:
        runner=plan.runner,
        job=plan.job("dsge.published", "dsge", sources=True),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"


rule dsge_linked:
    input:
        plan.inputs("dsge", "dsge"),
        rules.linked.input,
    output:
        macro_folder("dsge", "linked"),
    params:
        runner=plan.runner,
        job=plan.job("dsge.linked", "dsge", sources=True, scenarios=list(plan.scenarios)),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"


rule sfc_published:
    """The stock-flow consistent models, likewise."""
    input:
        plan.inputs("sfc", "sfc"),
    output:
        macro_folder("sfc", "published"),
    params:
        runner=plan.runner,
        job=plan.job("sfc.published", "sfc", sources=True, horizon=plan.config.sfc.horizon),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"


rule sfc_linked:
    input:
        plan.inputs("sfc", "sfc"),
        rules.linked.input,
        plan.at(*dict.fromkeys(map(plan.prepared, plan.scenarios))),
    output:
        macro_folder("sfc", "linked"),
    params:
        runner=plan.runner,
        job=plan.job(
            "sfc.linked",
            "sfc",
            sources=True,
            prepared={name: plan.prepared(name) for name in plan.scenarios},
            horizon=plan.config.sfc.horizon,
        ),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"


rule own:
    """The user's own model files, which the key `models` names."""
    input:
        plan.inputs("own", layout.OWN),
        rules.linked.input,
    output:
        macro_folder(layout.OWN),
    params:
        runner=plan.runner,
        job=plan.job(
            "own.solve",
            layout.OWN,
            models=plan.config.model_dump(mode="json")["models"],
            scenarios=list(plan.scenarios),
        ),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        "{params.runner} {params.job}"


rule dsge:
    input:
        rules.dsge_published.output,
        rules.dsge_linked.output,


rule sfc:
    input:
        rules.sfc_published.output,
        rules.sfc_linked.output,
