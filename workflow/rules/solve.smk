# Two rules, because SLURM's plugin rejects an MPI job of one task.
PARALLEL = "|".join(name for name, job in JOBS.items() if job["ranks"] > 1) or "none"


ruleorder: solve_case_with_mpi > solve_case


rule solve_case:
    input:
        lambda wildcards: markers(JOBS[wildcards.job]["after"]),
    output:
        touch("jobs/{job}.done"),
    log:
        "jobs/{job}.log",
    wildcard_constraints:
        job="solve-[0-9a-f]+",
    priority: planned("priority")
    resources:
        mem_mb=memory_mb,
        runtime=minutes,
        **SERIAL,
    params:
        ranks=1,
    shell:
        "{RUN_JOB} {wildcards.job} {params.ranks} 2> {log}"


use rule solve_case as solve_case_with_mpi with:
    wildcard_constraints:
        job=PARALLEL,
    threads: planned("ranks")
    resources:
        mpi="launcher",  # only marks the job; the study's cluster.launcher starts the ranks
        tasks=planned("ranks"),
        cpus_per_task=1,
        mem_mb_per_cpu=lambda wildcards, attempt: memory_mb(wildcards, attempt) // JOBS[wildcards.job]["ranks"] + 500,
        runtime=minutes,
        **SITE,
    params:
        # A cluster grants all the ranks; on one machine they are cut to --cores.
        ranks=lambda wildcards, threads: JOBS[wildcards.job]["ranks"] if workflow.remote_exec else threads,
