# Figure 6 of the AlFaMove paper: speedup and efficiency on the hypercube, with both schedules.
name: paper-fig6
problems:
  - generator: hypercube
    n: [16, 18, 20]
solvers:
  - name: alfamove
    schedule: [shuffled, block]
workers: [1, {from: 20, to: 220, step: 20}]
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 20m
slurm: {tasks_per_node: 1, exclusive: true, time: 45m}
figures:
  - name: fig6
    panels: [speedup, efficiency]
    series: {schedule: shuffled}
    label: "n = {n}"
    x: {label: Number of processor nodes, scale: linear}
    width: 17cm
    points:     # the values that the paper prints
      - {label: "Paper, n = 16", efficiency: {"20": 0.61, "220": 0.23}}
      - {label: "Paper, n = 20", efficiency: {"20": 0.50, "220": 0.40}}
