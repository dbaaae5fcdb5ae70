problems: hypercube:6
solvers:
  - alfamove
  - {name: command, label: world, argv: [printenv, OMPI_COMM_WORLD_SIZE], seconds: '^(\d+)$', dir: /}
workers: [1, 2]
repeats: 1
backend: mpi
