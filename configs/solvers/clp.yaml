# COIN-OR's Clp, with its dual simplex, its primal simplex or its barrier method.
install: apt install coinor-clp
sequential: true
# Clp misreads a path with a % in it. From a fresh folder, the path to the problem is short and plain.
fresh_folder: true
read_only: [clp, "{problem.mps}", -quit]
objective: '^Optimal objective (\S+)'
iterations: '^\w+ objective \S+ - (\d+) iterations'
# A problem whose dual is infeasible may be either infeasible or unbounded.
infeasible: '^(Primal|Dual)Infeasible objective'
unbounded: '^DualInfeasible objective'
reason: '^(\w+ objective .*|There were \d+ errors.*)'
# Clp obeys its arguments in order, so options come before the word that solves.
methods:
  dual: {argv: [clp, "{problem.mps}", "{args}", -dualsimplex]}
  primal: {argv: [clp, "{problem.mps}", "{args}", -primalsimplex]}
  barrier: {argv: [clp, "{problem.mps}", "{args}", -barrier]}
