# A template for sweeping your own MPI program on a Slurm cluster.
# Save it with "experiment configs template-slurm > mpi.yaml", edit it, and run "experiment submit mpi.yaml".
name: mpi                            # The results go to results/mpi.
solvers:                             # The programs to measure.
  - name: command                    # "command" means a program of your own.
    argv: [./app]                    # The program and its arguments. Leave out srun and mpirun: lpscale adds them.
    ranks: workers                   # Start one MPI rank for each worker.
    # seconds: 'Elapsed time: (\S+)' # Take the time that the program prints. Wall time would include the launch.
    # expect: 'Result: correct'      # Fail any run whose output lacks this regular expression.
workers: [1, 2, 4, 8]                # The numbers of ranks. Each gets a job of its own. Write nodes to count those.
repeats: 7                           # Measured runs at each count. A 95% interval needs at least 6.
timeout: 3m                          # A run that takes longer is ended.
backend: slurm                       # Make the runs in batch jobs.
slurm:                               # The settings of those jobs.
  time: 30m                          # The time limit of each job, which makes all the runs of one count.
  tasks_per_node: 4                  # The most ranks on a node. Set it to the cores of your nodes.
  # budget: 100                      # The most node-hours that the sweep's jobs may hold.
  # partition: compute               # The partition, if not the site's default.
  # account: my-project              # The account to charge.
  # exclusive: true                  # Share no node with other jobs. Use this for numbers that you will publish.
  # setup: [module load openmpi]     # Shell lines that each job runs first.
