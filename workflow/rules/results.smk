rule write_results:
    localrule: True
    input:
        markers(JOBS),
    output:
        touch("jobs/results.done"),
    log:
        "jobs/results.log",
    shell:
        "{RUN_JOB} results 2> {log}"
