# The time of HPL within HPC Challenge (Debian's hpcc), which reads hpccinf.txt and appends to hpccoutf.txt.
name: hpcc
solvers:
  - name: command
    argv: [hpcc]
    params: {n: 1000}
    paired: {p: [1, 1], q: [1, 2]}
    templates: {hpccinf.txt: hpccinf.template}
    output: hpccoutf.txt
    seconds: '^HPL_time=(\S+)'
    expect: '^Success=1'
workers: [1, 2]
repeats: 3
warmup: 0
timeout: 5m
backend: mpi
slurm: {time: 30m}
