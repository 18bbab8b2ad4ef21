# The link: the economy and the energy model take turns, round after round, until they agree.

link_options = pipeline.settings("link", exclude={"link": {"tolerance", "max_rounds"}})
link_hash = pipeline.link_hash()


rule prepare:
    """Read the tables of both models and the link once, for every round."""
    input:
        records_begun,
    output:
        tables=results(".cache/{scenario}.pickle"),
    params:
        folders=pipeline.folders,
        tables=pipeline.tables("energy", "cge", "link"),
        energy=pipeline.settings("energy"),
        closure=pipeline.settings("economy", exclude_none=True),
        code=code_hash("link"),
    log:
        results("logs/{scenario}/prepare.log"),
    benchmark:
        results("benchmarks/{scenario}/prepare.tsv")
    priority: FIRST
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/prepare.py"


rule build:
    """Compile a scenario's LP."""
    input:
        records_begun,
    output:
        lp=results(".cache/{scenario}.npz"),
    params:
        folders=pipeline.folders,
        tables=pipeline.tables("energy"),
        energy=pipeline.settings("energy"),
        scenario=pipeline.compiled_policy,
        code=code_hash("build"),
    log:
        results("logs/{scenario}/build.log"),
    benchmark:
        results("benchmarks/{scenario}/build.tsv")
    priority: reference_first
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/build.py"


rule economy:
    """One round of the economy: from the energy model's hand-off to demands."""
    input:
        tables=prepared_tables,
        reference=linked_reference,
        earlier_gaps=earlier_gaps,
    output:
        received=results("{scenario}/rounds/{round}/received.csv"),
        demands=results("{scenario}/rounds/{round}/economy.csv"),
    params:
        folders=pipeline.folders,
        scenario=pipeline.policy,
        options=link_options,
        rests_on=link_hash,
    log:
        results("logs/{scenario}/economy_{round}.log"),
    benchmark:
        results("benchmarks/{scenario}/economy_{round}.tsv")
    priority: FIRST
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/economy.py"


checkpoint energy:
    """One round of the energy model: from demands to fuel use, costs and prices, and the gaps."""
    input:
        tables=prepared_tables,
        lp=compiled_lp,
        reference=linked_reference,
        received=results("{scenario}/rounds/{round}/received.csv"),
        demands=results("{scenario}/rounds/{round}/economy.csv"),
        earlier_gaps=earlier_gaps,
        start=last_solution,
    output:
        result=results("{scenario}/rounds/{round}/energy.nc"),
        handoff=results("{scenario}/rounds/{round}/energy.csv"),
        gaps=results("{scenario}/rounds/{round}/gaps.csv"),
    params:
        folders=pipeline.folders,
        scenario=pipeline.policy,
        options=link_options,
        rests_on=link_hash,
    log:
        results("logs/{scenario}/energy_{round}.log"),
    benchmark:
        results("benchmarks/{scenario}/energy_{round}.tsv")
    priority: FIRST
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    script:
        "../scripts/energy.py"


rule rounds:
    """Run the rounds, for a job that needs them.

    Snakemake takes a job that waits on a checkpoint as done if its output exists, and would leave
    an earlier run's results in place of rounds that are still to run. This job's output is gone
    as soon as it is used, so it never looks done.
    """
    input:
        rounds_until_agreed,
    output:
        temp(touch(results(".cache/{scenario}.rounds"))),
    localrule: True
    priority: FIRST
    threads: 1
    resources:
        mem_mb=100,
        runtime=1,


rule settle:
    """Write a scenario's results, or fail if its rounds ran out."""
    input:
        tables=prepared_tables,
        lp=compiled_lp,
        reference=linked_reference,
        rounds=results(".cache/{scenario}.rounds"),
    output:
        energy=results("{scenario}/energy.nc"),
        economy=results("{scenario}/economy.nc"),
        exchange=results("{scenario}/exchange.nc"),
        convergence=results("{scenario}/convergence.csv"),
        reconciliation=report(results("{scenario}/reconciliation.csv"), category="{scenario}"),
        cap=report(results("{scenario}/co2_cap.csv"), category="{scenario}"),
    params:
        folders=pipeline.folders,
        scenario=pipeline.policy,
        options=link_options,
        tolerance=pipeline.config.link.tolerance,
        max_rounds=pipeline.config.link.max_rounds,
        rests_on=link_hash,
    log:
        results("logs/{scenario}/settle.log"),
    benchmark:
        results("benchmarks/{scenario}/settle.tsv")
    priority: FIRST
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    script:
        "../scripts/settle.py"


rule linked:
    """The target `linked`: every scenario's agreed pathway."""
    input:
        [results(file) for name in SCENARIOS for file in pathway_files(name)],
