# Predicts a C program on a cluster. Build it first: smpicc -O2 -o amdahl amdahl.c
name: amdahl
solvers:
  - name: command
    argv: [./amdahl, 2e8, "{serial}"]
    params: {serial: 0.05}
    expect: 'pi 3\.14159265'
    seconds: 'in (\S+) s'
workers: {from: 1, to: 64, factor: 4}
warmup: 0
backend: sim
sim: {machine: lomonosov-2}
