from ddplink.workflow import layout


def reference_alone(model):
    def files(wildcards):
        is_reference = wildcards.scenario == layout.REFERENCE
        return [] if is_reference else plan.at(layout.alone(layout.REFERENCE, model))

    return files


rule bottom_up_alone:
    input:
        plan.inputs("alone"),
        prepared_file,
        rules.build.output,
        reference_alone("bottom_up"),
    output:
        plan.at(layout.alone("{scenario}", "bottom_up")),
    params:
        runner=plan.runner,
        job=plan.job("alone.bottom_up", *LINKED_MODULES, prepared=prepared, scenario=plan.policy),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        "{params.runner} {params.job}"


rule top_down_alone:
    input:
        plan.inputs("alone", "cge"),
        reference_alone("top_down"),
        plan.at(layout.exchange("{scenario}"), layout.exchange(layout.REFERENCE)),
    output:
        plan.at(layout.alone("{scenario}", "top_down")),
    params:
        runner=plan.runner,
        job=plan.job(
            "alone.top_down", "cge", sources=True, closure=plan.options("cge"), scenario=plan.policy
        ),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"


rule bottom_up:
    input:
        plan.at(*(layout.alone(name, "bottom_up") for name in plan.scenarios)),


rule top_down:
    input:
        plan.at(*(layout.alone(name, "top_down") for name in plan.scenarios)),
