#!/bin/bash
# lpscale: the report, once the other jobs have ended.
# Submitted from the results folder; each submit writes this file anew.
#SBATCH --job-name=lpscale-1af55a0b09
#SBATCH --output=logs/job-report-%j.log
#SBATCH --open-mode=append
#SBATCH --time=0-00:05:00
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --partition=trial

# Ranks get this job's environment, even under --export=NONE.
export SLURM_EXPORT_ENV=ALL
export LPSCALE_SITE=alpha

# slurm.setup
set -e
cd /tmp/example/results
sleep 1

exec /tmp/example/results/nodes/slurm/experiment-bf714d1e912b job /tmp/example/results/nodes report
