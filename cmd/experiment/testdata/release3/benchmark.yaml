problems: [hypercube:4, klee-minty:3]
solvers: [edgewalk, {name: clp, method: primal, dir: /}, {name: glpk, dir: /}]
workers: 1
repeats: 1
timeout: 20s
