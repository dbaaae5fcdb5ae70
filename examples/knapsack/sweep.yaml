problems: knapsack:20000
solvers: {name: bisect, steps: 48}
workers: [1, 2]
backend: [local, sim]
sim: {clock: work, repeats: 1, workers: {from: 1, to: 256, factor: 4}}
