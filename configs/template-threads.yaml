# A template for sweeping your own threaded program on this machine.
# Save it with "experiment configs template-threads > threads.yaml", edit it, and run "experiment run threads.yaml".
name: threads                        # The results go to results/threads.
solvers:                             # The programs to measure.
  - name: command                    # "command" means a program of your own.
    argv: [./app, --threads, "{workers}"]   # The program and its arguments. {workers} becomes the number of threads.
    # seconds: 'Elapsed time: (\S+)' # Take the time that the program prints. Without this key, wall time counts.
    # expect: 'Result: correct'      # Fail any run whose output lacks this regular expression.
    # params: {size: [1000, 2000]}   # Measure each value as a curve of its own. Write "{size}" in argv.
workers: [{from: 1, to: cores, factor: 2}, cores]   # The thread counts: 1, 2, 4 and so on, up to this machine's cores.
repeats: 7                           # Measured runs at each count. A 95% interval needs at least 6.
warmup: 1                            # Unmeasured runs before them.
timeout: 10m                         # A run that takes longer is ended.
