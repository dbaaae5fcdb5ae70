# HiGHS, with its dual simplex, its parallel dual simplex, its interior-point method or its first-order method.
install: micromamba install -c conda-forge highs
ranks: 1
# HiGHS writes Highs.log into the folder in which it runs.
fresh_folder: true
# HiGHS has no option that only reads. It reads the problem first, and then stops at a solution that it cannot read.
read_only: [highs, "{problem.mps}", --read_solution_file, /dev/null]
objective: '^Model\s+status\s*: Optimal\n(?:.*\n)*?Objective value\s*:\s*(\S+)'
iterations: '^(?:Simplex|IPM|PDLP) +iterations: (\d+)'
infeasible: '^Model\s+status\s*: (Infeasible|Primal infeasible or unbounded)'
unbounded: '^Model\s+status\s*: (Unbounded|Primal infeasible or unbounded)'
reason: '^Model\s+status\s*:.*'
methods:
  simplex: {argv: [highs, "{problem.mps}", --threads, "{workers}", --solver, simplex, "{args}"]}
  parallel: {argv: [highs, "{problem.mps}", --threads, "{workers}", --solver, simplex, --parallel, "on", "{args}"]}
  ipm: {argv: [highs, "{problem.mps}", --threads, "{workers}", --solver, ipm, "{args}"]}
  pdlp: {argv: [highs, "{problem.mps}", --threads, "{workers}", --solver, pdlp, "{args}"]}
