# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: benchmark
problems: [{generator: hypercube, n: 4}, {generator: klee-minty, n: 3}]
solvers: [{name: edgewalk}, {name: clp, method: primal, dir: /}, {name: glpk, dir: /}]
workers: [1]
repeats: 1
timeout: 20s
warmup: 1
seed: 1
backend: local
plan:
  format: 1
  name: benchmark
  seed: 1
  source: /tmp/example/results/benchmark.yaml
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: hypercube:4
      solver: edgewalk
      backend: local
      family: hypercube
      size: 4
      layout: sequential
      dimensions: [{key: problem, value: hypercube, role: problem, name: true}, {key: "n", value: "4", role: problem, size: true}, {key: solver, value: edgewalk, role: method, name: true}, {key: candidates, value: "1", role: method, default: true}, {key: pick, value: best, role: method, default: true}, {key: seed, value: "1", role: method, default: true}, {key: max_iterations, value: "1000000", role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      repeats: 1
      keys: [20fa8b187d8f5f5a]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: klee-minty:3
      solver: edgewalk
      backend: local
      family: klee-minty
      size: 3
      layout: sequential
      dimensions: [{key: problem, value: klee-minty, role: problem, name: true}, {key: "n", value: "3", role: problem, size: true}, {key: solver, value: edgewalk, role: method, name: true}, {key: candidates, value: "1", role: method, default: true}, {key: pick, value: best, role: method, default: true}, {key: seed, value: "1", role: method, default: true}, {key: max_iterations, value: "1000000", role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      repeats: 1
      keys: [4f1777560ecae2a1]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: hypercube:4
      solver: clp
      options: method=primal
      backend: local
      family: hypercube
      size: 4
      layout: threads
      clock: net
      dimensions: [{key: problem, value: hypercube, role: problem, name: true}, {key: "n", value: "4", role: problem, size: true}, {key: solver, value: clp, role: method, name: true}, {key: method, value: primal, role: method}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      command_line: clp {problem.mps} -primalsimplex
      repeats: 1
      keys: [59bd7a468a983528]
      builds: [{build: 274f776429d9, program: 274f776429d9}]
      has_one_build: true
    - problem: klee-minty:3
      solver: clp
      options: method=primal
      backend: local
      family: klee-minty
      size: 3
      layout: threads
      clock: net
      dimensions: [{key: problem, value: klee-minty, role: problem, name: true}, {key: "n", value: "3", role: problem, size: true}, {key: solver, value: clp, role: method, name: true}, {key: method, value: primal, role: method}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      command_line: clp {problem.mps} -primalsimplex
      repeats: 1
      keys: [4390ae39b7c7d8c4]
      builds: [{build: 274f776429d9, program: 274f776429d9}]
      has_one_build: true
    - problem: hypercube:4
      solver: glpk
      backend: local
      family: hypercube
      size: 4
      layout: threads
      clock: net
      dimensions: [{key: problem, value: hypercube, role: problem, name: true}, {key: "n", value: "4", role: problem, size: true}, {key: solver, value: glpk, role: method, name: true}, {key: method, value: primal, role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      command_line: glpsol --freemps {problem.mps} --primal
      repeats: 1
      keys: [d059a9c23b0f6cd7]
      builds: [{build: a3c602f20ac4, program: a3c602f20ac4}]
      has_one_build: true
    - problem: klee-minty:3
      solver: glpk
      backend: local
      family: klee-minty
      size: 3
      layout: threads
      clock: net
      dimensions: [{key: problem, value: klee-minty, role: problem, name: true}, {key: "n", value: "3", role: problem, size: true}, {key: solver, value: glpk, role: method, name: true}, {key: method, value: primal, role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      command_line: glpsol --freemps {problem.mps} --primal
      repeats: 1
      keys: [5cd8627ce54d84b3]
      builds: [{build: a3c602f20ac4, program: a3c602f20ac4}]
      has_one_build: true
