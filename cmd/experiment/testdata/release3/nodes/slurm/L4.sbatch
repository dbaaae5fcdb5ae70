#!/bin/bash
# lpscale: the runs with L=4 that are still missing.
# Submitted from the results folder; each submit writes this file anew.
#SBATCH --job-name=lpscale-1af55a0b09
#SBATCH --output=logs/job-L4-%j.log
#SBATCH --open-mode=append
#SBATCH --time=0-00:03:00
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --threads-per-core=1
#SBATCH --partition=trial
#SBATCH --dependency=singleton

# Ranks get this job's environment, even under --export=NONE.
export SLURM_EXPORT_ENV=ALL
export LPSCALE_SITE=alpha

# slurm.setup
set -e
cd /tmp/example/results
sleep 1

exec /tmp/example/results/nodes/slurm/experiment-bf714d1e912b job /tmp/example/results/nodes 4
