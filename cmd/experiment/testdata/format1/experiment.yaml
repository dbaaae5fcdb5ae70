# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: format1
problems:
  generator: hypercube
  n: 6
solvers: [{name: alfamove}, {name: alfamove, max_iterations: 1}, {name: newton}, {name: fejer}]
workers: [1, 2]
repeats: 1
backend: [local, sim]
sim: {clock: work, repeats: 1}
warmup: 1
timeout: 1h0m0s
seed: 1
plan:
  format: 1
  name: format1
  seed: 1
  series:
    - problem: hypercube:6
      solver: alfamove
      backend: local
      family: hypercube
      size: 6
      layout: master-worker
      workers: [1, 2]
      repeats: 1
      keys: [d160e86ff17df489]
    - problem: hypercube:6
      solver: alfamove
      options: max_iterations=1
      backend: local
      family: hypercube
      size: 6
      layout: master-worker
      workers: [1, 2]
      repeats: 1
      keys: [d3cbe467e53392cd]
    - problem: hypercube:6
      solver: newton
      backend: local
      family: hypercube
      size: 6
      layout: peers
      workers: [1, 2]
      repeats: 1
      keys: [51c333a86ee1cf75]
    - problem: hypercube:6
      solver: fejer
      backend: local
      family: hypercube
      size: 6
      layout: peers
      workers: [1, 2]
      repeats: 1
      keys: [4eea6ca1447061fc]
    - problem: hypercube:6
      solver: alfamove
      backend: sim
      setting: lomonosov-2,clock=work
      predicted: true
      deterministic: true
      family: hypercube
      size: 6
      layout: master-worker
      workers: [1, 2]
      repeats: 1
      keys: [d52f34c4aa2c1256]
    - problem: hypercube:6
      solver: alfamove
      options: max_iterations=1
      backend: sim
      setting: lomonosov-2,clock=work
      predicted: true
      deterministic: true
      family: hypercube
      size: 6
      layout: master-worker
      workers: [1, 2]
      repeats: 1
      keys: [9c2a5e9f417d2c46]
    - problem: hypercube:6
      solver: newton
      backend: sim
      setting: lomonosov-2,clock=work
      predicted: true
      deterministic: true
      family: hypercube
      size: 6
      layout: peers
      workers: [1, 2]
      repeats: 1
      keys: [405e1e8536714b30]
    - problem: hypercube:6
      solver: fejer
      backend: sim
      setting: lomonosov-2,clock=work
      predicted: true
      deterministic: true
      family: hypercube
      size: 6
      layout: peers
      workers: [1, 2]
      repeats: 1
      keys: [cf87f1024a4eb565]
