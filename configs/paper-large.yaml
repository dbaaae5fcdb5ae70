# The AlFaMove paper's largest hypercubes up to 320 workers, beside its authors' measured runs.
name: paper-large
problems:
  - generator: hypercube
    n: [22, 24]
solvers:
  - name: alfamove
workers: [20, 60, 120, 180, 240, 320]
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 20m
slurm: {tasks_per_node: 1, exclusive: true, time: 45m}
figures:
  - name: large
    label: "n = {n}"
    x: {label: Number of processor nodes, scale: linear}
    points:     # from the run logs in leonid-sokolinsky/AlFaMove
      - label: "Authors' runs, n = 22"
        speedup: {"20": 1, "60": 3.00, "120": 5.82, "180": 8.46, "240": 11.12, "320": 14.45}
