problems: ["sparse:n=40,m=8,density=0.3"]
solvers: [newton, conewalk, edgewalk]
workers: [1, 2]
repeats: 1
