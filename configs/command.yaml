# A sweep of a shell command, which needs nothing installed. For your own program, start from template-threads.
name: command
solvers:
  - name: command
    label: sums
    argv:
      - sh
      - -c
      - seq "$1" | xargs -P "$2" -I @ awk 'BEGIN { for (i = 0; i < 1e6; i++) s += i; print "sum", s }'
      - sh
      - "{size}"
      - "{workers}"
    params: {size: [4, 8]}
    expect: '^sum '
    # seconds: 'Elapsed time: (\S+)'   # a time that the program prints, instead of wall time
    ranks: 1                                   # not an MPI program; else workers, or workers+1
workers: [{from: 1, to: cores, factor: 2}]
