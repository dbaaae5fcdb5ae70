# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: solvers
problems: [{generator: sparse, n: 40, m: 8, density: 0.3}]
solvers: [{name: newton}, {name: conewalk}, {name: edgewalk}]
workers: [1, 2]
repeats: 1
warmup: 1
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: solvers
  seed: 1
  source: /tmp/example/results/solvers.yaml
  series:
    - problem: sparse:m=8,n=40,density=0.3,seed=1
      solver: newton
      backend: local
      family: sparse:m=8,density=0.3,seed=1
      size: 40
      layout: peers
      dimensions: [{key: problem, value: sparse, role: problem, name: true}, {key: m, value: "8", role: problem}, {key: "n", value: "40", role: problem, size: true}, {key: density, value: "0.3", role: problem}, {key: seed, value: "1", role: problem}, {key: solver, value: newton, role: method, name: true}, {key: scheme, value: auto, role: method, default: true}, {key: hessian, value: auto, role: method, default: true}, {key: grid_rows, value: "0", role: method, default: true}, {key: grid_cols, value: "0", role: method, default: true}, {key: beta, value: "100", role: method, default: true}, {key: point, value: '[]', role: method, default: true}, {key: max_iterations, value: "2000", role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1, 2]
      repeats: 1
      keys: [58cb846e541a1e7b]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: sparse:m=8,n=40,density=0.3,seed=1
      solver: conewalk
      backend: local
      family: sparse:m=8,density=0.3,seed=1
      size: 40
      layout: sequential
      dimensions: [{key: problem, value: sparse, role: problem, name: true}, {key: m, value: "8", role: problem}, {key: "n", value: "40", role: problem, size: true}, {key: density, value: "0.3", role: problem}, {key: seed, value: "1", role: problem}, {key: solver, value: conewalk, role: method, name: true}, {key: max_iterations, value: "1000000", role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      repeats: 1
      keys: [6f25031f2b7adecb]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: sparse:m=8,n=40,density=0.3,seed=1
      solver: edgewalk
      backend: local
      family: sparse:m=8,density=0.3,seed=1
      size: 40
      layout: sequential
      dimensions: [{key: problem, value: sparse, role: problem, name: true}, {key: m, value: "8", role: problem}, {key: "n", value: "40", role: problem, size: true}, {key: density, value: "0.3", role: problem}, {key: seed, value: "1", role: problem}, {key: solver, value: edgewalk, role: method, name: true}, {key: candidates, value: "1", role: method, default: true}, {key: pick, value: best, role: method, default: true}, {key: method.seed, value: "1", role: method, default: true}, {key: max_iterations, value: "1000000", role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      repeats: 1
      keys: [a8c6a9892df26596]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
