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
      workers: [1, 2]
      repeats: 1
      keys: [58cb846e541a1e7b]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}]
    - problem: sparse:m=8,n=40,density=0.3,seed=1
      solver: conewalk
      backend: local
      family: sparse:m=8,density=0.3,seed=1
      size: 40
      layout: sequential
      workers: [1]
      repeats: 1
      keys: [6f25031f2b7adecb]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}]
    - problem: sparse:m=8,n=40,density=0.3,seed=1
      solver: edgewalk
      backend: local
      family: sparse:m=8,density=0.3,seed=1
      size: 40
      layout: sequential
      workers: [1]
      repeats: 1
      keys: [a8c6a9892df26596]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}]
