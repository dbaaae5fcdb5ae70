# A template for a regression gate in CI, which fails when your program scales worse than before.
# Save it with "experiment configs template-gate > gate.yaml", and edit it. Make a baseline once, and commit it:
#   experiment run gate.yaml && cp results/gate/summary.json baseline.json
# Then have CI run these two commands:
#   experiment run gate.yaml --no-plots
#   experiment check results/gate --baseline baseline.json
name: gate                           # The results go to results/gate.
solvers:                             # The programs to measure.
  - name: command                    # "command" means a program of your own.
    argv: [./app, --threads, "{workers}"]   # The program and its arguments. {workers} becomes the number of threads.
    # prepare: [make, app]           # Build the program before it is measured.
    # seconds: 'Elapsed time: (\S+)' # Take the time that the program prints. Without this key, wall time counts.
    # expect: 'Result: correct'      # Fail any run whose output lacks this regular expression.
workers: [1, 2]                      # Fixed counts, so that both sides have the same. Use no more than CI has cores.
repeats: 11                          # Measured runs at each count. More repeats let the gate catch smaller changes.
timeout: 5m                          # A run that takes longer is ended, and fails the gate.
