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
tables:
  - name: table2
    title: Experiments with Klee–Minty cubes
    rows: n
    series: {solver: alfamove}
    source: paper
    columns:
      - {of: boundary, published: {"5": 10, "6": 15, "7": 20, "8": 25, "9": 30}}
      - {of: time, label: seconds, published: {"5": 0.2, "6": 2, "7": 13, "8": 126, "9": 1445}}
      - {of: error, published: {"5": 9e-13, "6": 2e-13, "7": 8e-12, "8": 8e-12, "9": 2e-11}}
      - {of: iterations, published: {"5": 9, "6": 11, "7": 13, "8": 15, "9": 17}}
      - of: iterations
        series: {solver: simplex}
        label: simplex iterations
        published: {"5": 31, "6": 63, "7": 127, "8": 255, "9": 511}
