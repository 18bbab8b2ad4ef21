rule health:
    """Value the deaths that each scenario's cleaner air avoids."""
    input:
        rules.linked.input,
    output:
        expand(results("{scenario}/health.nc"), scenario=SCENARIOS),
    params:
        folders=pipeline.folders,
        tables=pipeline.tables("health"),
        overrides=by_scenario(lambda name: pipeline.overrides(name, "health")),
        settings=pipeline.settings("health"),
        code=code_hash("health"),
    log:
        results("logs/health.log"),
    benchmark:
        results("benchmarks/health.tsv")
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/health.py"
