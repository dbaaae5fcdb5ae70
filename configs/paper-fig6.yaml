# Figure 6 of the AlFaMove paper: speedup and efficiency on the hypercube.
name: paper-fig6
problems:
  - generator: hypercube
    n: [16, 18, 20]
solvers:
  - name: alfamove                                  # As the paper's program.
    schedule: segments
    kernel: plain
    sim: {connections: lazy, collectives: direct}
  - {name: alfamove, schedule: [shuffled, block]}   # Our best, and the split of the paper's text.
workers: [1, {from: 20, to: 220, step: 20}]
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 20m
slurm: {tasks_per_node: 1, exclusive: true, time: 3h}
figures:
  - name: fig6
    panels: [speedup, efficiency]
    series: {schedule: segments}
    label: "n = {n}"
    x: &nodes {label: Number of processor nodes, scale: linear}
    width: 17cm
    points: &printed
      - {label: "Paper, n = 16", efficiency: {"20": 0.61, "220": 0.23}}
      - {label: "Paper, n = 20", efficiency: {"20": 0.50, "220": 0.40}}
  - name: fig6-best
    panels: [speedup, efficiency]
    series: {schedule: [segments, shuffled], n: [16, 20]}
    label: "{schedule}, n = {n}"
    x: *nodes
    points: *printed
