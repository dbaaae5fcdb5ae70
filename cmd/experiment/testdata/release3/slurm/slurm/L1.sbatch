#!/bin/bash
# lpscale: the runs with L=1 that are still missing.
# Submitted from the results folder; each submit writes this file anew.
#SBATCH --job-name=lpscale-8117d5b672
#SBATCH --output=logs/job-L1-%j.log
#SBATCH --open-mode=append
#SBATCH --time=0-00:05:00
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=2
#SBATCH --ntasks=2
#SBATCH --cpus-per-task=1
#SBATCH --threads-per-core=1
#SBATCH --dependency=singleton

# Ranks get this job's environment, even under --export=NONE.
export SLURM_EXPORT_ENV=ALL

# slurm.setup
set -e
cd /tmp/example/results
export SET_UP=yes

exec /tmp/example/results/slurm/slurm/experiment-bf714d1e912b job /tmp/example/results/slurm 1
