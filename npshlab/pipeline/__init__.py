"""From a study to jobs, and from jobs to a run folder: planning, locking, launching and watching."""
