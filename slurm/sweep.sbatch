#!/bin/bash
# A whole sweep in one allocation:
#
#   sbatch --nodes=8 --ntasks-per-node=1 --time=2:00:00 slurm/sweep.sbatch CONFIG [flags of "experiment run"]
#
# Ask for as many tasks as the largest worker count takes: L+1 for a master-worker solver.
# The same command resumes a sweep that ran out of time. "experiment submit" costs less, as it
# sizes a job for each worker count.
#SBATCH --job-name=lpscale-sweep
#SBATCH --nodes=3
#SBATCH --ntasks-per-node=2
#SBATCH --threads-per-core=1
#SBATCH --time=0-01:00:00
#SBATCH --open-mode=append
set -eu

# Load your site's MPI here if the job does not inherit it, as in: module load openmpi

if [ $# -eq 0 ]; then
	echo "usage: sbatch slurm/sweep.sbatch CONFIG" >&2
	exit 2
fi
for candidate in "${EXPERIMENT:-}" bin/experiment ./experiment "$(command -v experiment || true)"; do
	if [ -f "$candidate" ] && [ -x "$candidate" ]; then
		exec "$candidate" run "$@" --backend mpi
	fi
done
echo 'No experiment binary was found. Run "make build" in the checkout, or name one in $EXPERIMENT.' >&2
exit 2
