rule build_mesh:
    output:
        touch("jobs/{job}.done"),
    log:
        "jobs/{job}.log",
    wildcard_constraints:
        job="mesh-[0-9a-f]+",
    priority: planned("priority")
    resources:
        mem_mb=memory_mb,
        runtime=minutes,
        **SERIAL,
    shell:
        "{RUN_JOB} {wildcards.job} 2> {log}"
