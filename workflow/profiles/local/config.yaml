# All jobs on this machine, as many at a time as there are cores.
executor: local
cores: all
