# Table 2 of the AlFaMove paper: Klee-Minty cubes, beside Dantzig's simplex method.
name: paper-table2
problems:
  - generator: klee-minty
    n: [5, 6, 7, 8, 9]
solvers:
  - name: alfamove
  - name: simplex
workers: [1, 2, {from: 5, to: 35, step: 5}]
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 20m
slurm: {tasks_per_node: 1, exclusive: true, time: 45m}
figures:
  - name: table2
    series: {solver: alfamove}
    label: "n = {n}"
    x: {label: Number of processor nodes, scale: linear}
