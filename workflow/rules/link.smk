from ddplink.linking.scenario import LINKED_MODULES
from ddplink.workflow import layout

# Rounds wait on each other, so they go before whatever can run beside them.
FIRST = 10


def prepared(wildcards):
    return plan.prepared(wildcards.scenario)


def prepared_file(wildcards):
    return plan.at(prepared(wildcards))


def reference_results(wildcards):
    if wildcards.scenario == layout.REFERENCE:
        return []
    return plan.at(*layout.pathway_files(layout.REFERENCE))


def round_number(wildcards):
    return int(wildcards.round)


def in_round(*files):
    return plan.at(*(layout.in_round("{scenario}", "{round}", file) for file in files))


def earlier_rounds(wildcards):
    earlier = range(1, round_number(wildcards))
    return plan.at(*(layout.in_round(wildcards.scenario, n, layout.GAPS) for n in earlier))


def last_basis(wildcards):
    previous = round_number(wildcards) - 1
    return plan.at(layout.in_round(wildcards.scenario, previous, layout.ENERGY)) if previous else []


def rounds_until_agreed(wildcards):
    """Asking a checkpoint for a round that has not run yet is what schedules it."""
    files = []
    for number in range(1, plan.config.link.max_rounds + 1):
        finished = checkpoints.energy.get(scenario=wildcards.scenario, round=number).output
        files += finished
        if plan.has_converged(wildcards.scenario, number):
            break
    return files


def link_job(step, **arguments):
    linked = dict(prepared=prepared, scenario=plan.policy, options=plan.options("link"))
    return plan.job(f"link.{step}", *LINKED_MODULES, **linked, **arguments)


rule prepare:
    """Read the tables of both models and the link once, for every round."""
    input:
        plan.inputs("link", *LINKED_MODULES),
    output:
        plan.at(layout.prepared("{scenario}")),
    params:
        runner=plan.runner,
        job=plan.job(
            "link.prepare",
            *LINKED_MODULES,
            sources=True,
            energy=plan.options("energy"),
            closure=plan.options("cge"),
            path=prepared,
        ),
    priority: FIRST
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{params.runner} {params.job}"


rule build:
    """Compile a scenario's LP."""
    input:
        plan.inputs("build", "energy"),
    output:
        plan.at(layout.program("{scenario}")),
    params:
        runner=plan.runner,
        job=plan.job(
            "build.build",
            "energy",
            sources=True,
            options=plan.options("energy"),
            scenario=plan.constraints,
        ),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"


rule economy:
    """One round of the economy: from the energy model's hand-off to demands."""
    input:
        prepared_file,
        reference_results,
        earlier_rounds,
    output:
        in_round(layout.RECEIVED, layout.FROM_ECONOMY),
    params:
        runner=plan.runner,
        job=link_job("economy", number=round_number),
        reference=plan.yardstick,
    priority: FIRST
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{params.runner} {params.job}"


# The user's own energy model needs no LP.
compiled = [] if plan.config.link.energy_command else rules.build.output


checkpoint energy:
    """One round of the energy model: from demands to fuel use, costs and prices, and the gap."""
    input:
        prepared_file,
        compiled,
        rules.economy.output,
        reference_results,
        last_basis,
    output:
        in_round(layout.ENERGY, layout.FROM_ENERGY, layout.GAPS),
    params:
        runner=plan.runner,
        job=link_job("energy", sources=True, number=round_number),
        reference=plan.yardstick,
    priority: FIRST
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        "{params.runner} {params.job}"


rule rounds:
    """Runs the rounds, for a job that needs them.

    Snakemake takes a job that waits on a checkpoint as done if its output exists, and would leave
    an earlier run's results in place of rounds that are still to run. This job's output is gone
    as soon as it is used, so it never looks done.
    """
    input:
        rounds_until_agreed,
    output:
        temp(touch(*plan.at(layout.rounds_done("{scenario}")))),
    localrule: True
    priority: FIRST
    threads: 1
    resources:
        mem_mb=100,
        runtime=1,


rule settle:
    """A scenario's results, or a failure if its rounds ran out."""
    input:
        prepared_file,
        compiled,
        reference_results,
        rules.rounds.output,
    output:
        plan.at(*layout.pathway_files("{scenario}")),
    params:
        runner=plan.runner,
        job=link_job(
            "settle", tolerance=plan.config.link.tolerance, max_rounds=plan.config.link.max_rounds
        ),
        reference=plan.yardstick,
    priority: FIRST
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    shell:
        "{params.runner} {params.job}"


rule linked:
    input:
        [plan.at(*layout.pathway_files(name)) for name in plan.scenarios],
