# GLPK's glpsol, with its primal simplex, its dual simplex or its interior-point method.
install: apt install glpk-utils
sequential: true
read_only: [glpsol, --freemps, "{problem.mps}", --check]
# The optimum is in the last line of progress, unless the preprocessor has solved the problem.
objective: '(?:obj|objval|Objective value) = +([^\s;]+).*\n(?:[^=\n]*\n)*?OPTIMAL (?:LP )?SOLUTION FOUND'
iterations: '^[ *#|]? *(\d+): +(?:obj|sum) ='
# A problem whose dual is infeasible may be either infeasible or unbounded.
infeasible: 'HAS NO (PRIMAL |DUAL )?FEASIBLE (PRIMAL/DUAL )?SOLUTION'
unbounded: 'HAS (UNBOUNDED (PRIMAL )?|NO DUAL FEASIBLE |NO FEASIBLE PRIMAL/DUAL )SOLUTION'
reason: '^([A-Z ]+; SEARCH TERMINATED|[A-Z ]+ LIMIT EXCEEDED.*|Error: .*)'
methods:
  primal: {argv: [glpsol, --freemps, "{problem.mps}", --primal, "{args}"]}
  # The dual simplex prints no objective if it ends in its first phase, so it prints its whole solution.
  dual:
    argv: [glpsol, --freemps, "{problem.mps}", --dual, --write, /dev/stdout, "{args}"]
    objective: '^s bas \d+ \d+ f f (\S+)'
  interior: {argv: [glpsol, --freemps, "{problem.mps}", --interior, "{args}"]}
