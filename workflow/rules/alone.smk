# Each model on its own, to show what the link changes.


rule bottom_up_alone:
    """Solve the energy model for the demands that the tables plan."""
    input:
        tables=prepared_tables,
        lp=results(".cache/{scenario}.npz"),
        reference=unless_reference(results("REF/alone/bottom_up.nc")),
    output:
        result=results("{scenario}/alone/bottom_up.nc"),
    params:
        folders=pipeline.folders,
        scenario=pipeline.policy,
        tables=pipeline.tables("energy", "cge", "link"),
        code=code_hash("link"),
    log:
        results("logs/{scenario}/bottom_up_alone.log"),
    benchmark:
        results("benchmarks/{scenario}/bottom_up_alone.tsv")
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    script:
        "../scripts/alone.py"


rule top_down_alone:
    """Solve the economy with its own energy nests, for the cut that the link made."""
    input:
        tables=prepared_tables,
        linked=results("{scenario}/exchange.nc"),
        linked_reference=results("REF/exchange.nc"),
        reference=unless_reference(results("REF/alone/top_down.nc")),
    output:
        result=results("{scenario}/alone/top_down.nc"),
    params:
        folders=pipeline.folders,
        scenario=pipeline.policy,
        tables=pipeline.tables("cge"),
        code=code_hash("link"),
    log:
        results("logs/{scenario}/top_down_alone.log"),
    benchmark:
        results("benchmarks/{scenario}/top_down_alone.tsv")
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/alone.py"


rule bottom_up:
    """The target `bottom_up`."""
    input:
        expand(results("{scenario}/alone/bottom_up.nc"), scenario=SCENARIOS),


rule top_down:
    """The target `top_down`."""
    input:
        expand(results("{scenario}/alone/top_down.nc"), scenario=SCENARIOS),
