#!/usr/bin/env bash
# Has a released binary, built with MPI, write one results folder of each kind. The tests of later
# releases open them. It needs Open MPI, Slurm, and the right to make a namespace, in which the host
# is called localhost.
# usage: fixtures.sh BINARY NEW_FOLDER
set -euo pipefail
if [ "$(hostname)" != localhost ]; then
	exec unshare --uts bash -c 'hostname localhost && exec "$@"' - "$0" "$@"
fi
binary=$(realpath "$1")
target=$(realpath -m "$2")
cluster=$(realpath "$(dirname "$0")/../slurm/cluster.sh")
work=/tmp/example
mkdir "$target" "$work"
trap '"$cluster" stop "$work/cluster"; rm -rf "$work"' EXIT
"$cluster" start "$work/cluster"
. "$work/cluster/env.sh"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
mkdir "$work/results"
cd "$work/results"
cp "$binary" ../experiment

# A command's folder is part of its runs' keys, so these use one that every machine has.
cat >mpi.yaml <<'END'
problems: hypercube:6
solvers:
  - alfamove
  - {name: command, label: world, argv: [printenv, OMPI_COMM_WORLD_SIZE], seconds: '^(\d+)$', dir: /}
workers: [1, 2]
repeats: 1
backend: mpi
END
cat >slurm.yaml <<'END'
problems: hypercube:6
solvers:
  - alfamove
  - {name: command, label: tasks, argv: [printenv, SLURM_NTASKS], seconds: '^(\d+)$', dir: /}
workers: [1, 3]
repeats: 1
backend: slurm
slurm: {tasks_per_node: 2, time: 5m, setup: [export SET_UP=yes]}
END
cat >command.yaml <<'END'
solvers:
  - name: command
    label: sums
    argv: [sh, -c, 'echo "time $(($1 / $0 + $2))"; [ "$0 $2" = "2 7" ] || echo right', "{workers}", "{size}", "{repeat}"]
    params: {size: 120}
    env: {THREADS: "{workers}"}
    seconds: 'time (\d+)'
    expect: right
    ranks: 1
    dir: /
workers: [1, 2]
END
cat >weak.yaml <<'END'
problems: {generator: hypercube, n: [6, 7]}
solvers: alfamove
workers: [1, 2]
repeats: 2
scaling: weak
END
cat >calibrated.yaml <<'END'
problems: hypercube:8
solvers: alfamove
workers: [1, 4]
repeats: 1
backend: sim
sim: {machine: profile.yaml, clock: work}
END
cat >variants.yaml <<'END'
solvers:
  - {name: command, label: "gcc:12", argv: &sum [sh, -c, 'echo "time $(($1 / $0)) memory $((40 + $0))"', "{workers}", "{n}"],
     params: {n: [120, 240]}, seconds: 'time (\d+)', dir: [/usr, /var]}
  - {name: command, label: "gcc:13", argv: *sum, params: {n: 120}, seconds: 'time (\d+)', unit: ms, dir: /}
  - {name: command, label: flow, argv: [sh, -c, 'echo "rate $(($0 * 50))"', "{workers}"], rate: 'rate (\d+)', unit: MB/s, dir: /}
workers: [1, 2]
repeats: 1
figures:
  - {name: small, panels: [speedup, runtime], series: {problem: flow}, label: "{problem}"}
END
cat >solvers.yaml <<'END'
problems: ["sparse:n=40,m=8,density=0.3"]
solvers: [newton, conewalk, edgewalk]
workers: [1, 2]
repeats: 1
END
printf 'compiler,n,nodes,seconds\ngcc,8,1,10\ngcc,8,2,6\nicc,8,1,8\nicc,8,2,5\ngcc,16,1,40\ngcc,16,2,21\n' >table.csv
../experiment report table.csv --out table --no-plots
../experiment configs regression >regression.yaml
../experiment calibrate -o profile.yaml

for name in mpi weak calibrated regression variants solvers; do
	../experiment run "$name.yaml" --out "$name" --no-plots
done
../experiment run command.yaml --out command --no-plots || [ $? = 1 ] # one run is wrong on purpose
../experiment submit slurm.yaml --out slurm
while [ -n "$(squeue --noheader)" ]; do sleep 1; done

rm -r ./*/.lock ./*/report.html ./*/summary.{md,tex} slurm/plots slurm/slurm/experiment-*
cp -r . "$target"
