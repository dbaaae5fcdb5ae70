# Figure 7 of the AlFaMove paper: runtime against the dimension of the hypercube.
name: paper-fig7
problems:
  - generator: hypercube
    n: [16, 18, 20, 22, 24]
solvers:
  - name: alfamove
workers: [60, 120, 180]
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 20m
slurm: {tasks_per_node: 1, exclusive: true, time: 45m}
figures:
  - name: fig7
    panels: [runtime-size]
    label: "L = {L}"
    x: {label: Dimension n}
    y: {label: Runtime (s), scale: linear}
