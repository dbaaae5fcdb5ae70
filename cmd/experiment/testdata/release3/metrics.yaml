solvers:
  name: command
  label: timers
  argv: [sh, -c, 'echo "time $((12 / $0 + $0)) work $((12 / $0)) wait $0 memory $((40 + 8 * $0))"', "{workers}"]
  seconds: 'time (\d+)'
  phases: {work: 'work (\d+)', wait: 'wait (\d+)'}
  metrics:
    memory: {pattern: 'memory (\d+)', unit: MB}
  dir: /
workers: [1, 2]
repeats: 1
