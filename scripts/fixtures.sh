#!/usr/bin/env bash
# Has a released binary, built with MPI, write one results folder of each kind. The tests of later
# releases open them. It needs Open MPI, Slurm, Clp, GLPK, git, and the right to make a namespace, in
# which the host is called localhost. PORT chooses the ports of the trial cluster.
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
cat >nodes.yaml <<'END'
solvers: {name: command, label: tasks, argv: [sh, -c, 'echo "time $((12 / SLURM_NTASKS))"'], seconds: 'time (\d+)', dir: /}
nodes: [1, 2]
repeats: 1
warmup: 0
backend: slurm
slurm: {time: {1: 5m, 2: 3m}, budget: 2}
END
# The pause makes each job hold its nodes for a time that Slurm can count.
cat >alpha.yaml <<'END'
slurm: {partition: trial, tasks_per_node: 2, setup: [sleep 1]}
END
cat >benchmark.yaml <<'END'
problems: [hypercube:4, klee-minty:3]
solvers: [edgewalk, {name: clp, method: primal, dir: /}, {name: glpk, dir: /}]
workers: 1
repeats: 1
timeout: 20s
END
cat >steps.yaml <<'END'
problems: transport:6
solvers: {name: pdhg, steps: 200}
workers: [1, 2]
repeats: 1
backend: sim
sim: {clock: work}
END
cat >metrics.yaml <<'END'
solvers:
  name: command
  label: timers
  argv: [sh, -c, 'echo "time $((12 / $0 + $0)) work $((12 / $0)) wait $0 memory $((40 + 8 * $0))"', "{workers}"]
  seconds: 'time (\d+)'
  phases: {work: 'work (\d+)', wait: 'wait (\d+)'}
  metrics:
    memory: {pattern: 'memory (\d+)', unit: MB}
  dir: /
workers: [1, 2]
repeats: 1
END
cat >sizes.yaml <<'END'
problems: {generator: klee-minty, n: [10, 12, 14]}
solvers: {name: alfamove, projection: exact}
workers: [1, 4, 8, 16, 32]
repeats: 1
backend: sim
sim: {clock: work, collectives: direct}
END
cat >retried.yaml <<'END'
solvers: {name: command, label: flaky, argv: [sh, -c, '[ -z "$FAIL" ] && echo "time 3"'], seconds: 'time (\d+)', dir: /}
workers: 1
repeats: 1
warmup: 0
END
# This command runs in the project's own folder, so a test that copies the project also moves it.
cat >builds.yaml <<'END'
solvers: {name: command, label: halves, argv: [sh, halves.sh, "{workers}"], seconds: 'time (\d+)', inputs: work.txt}
workers: [1, 2]
repeats: 1
END
echo 'echo "time $(($(cat work.txt) / $1))"' >halves.sh
echo 8 >work.txt
printf 'compiler,n,nodes,seconds\ngcc,8,1,10\ngcc,8,2,6\nicc,8,1,8\nicc,8,2,5\ngcc,16,1,40\ngcc,16,2,21\n' >table.csv
../experiment report table.csv --out table --no-plots
../experiment configs regression >regression.yaml
../experiment calibrate -o profile.yaml

for name in mpi weak calibrated regression variants solvers steps sizes builds; do
	../experiment run "$name.yaml" --out "$name" --no-plots
done
# Only a report with plots writes the CSV files of those.
../experiment run benchmark.yaml --out benchmark
../experiment run metrics.yaml --out metrics
../experiment report sizes --predict-size 16
../experiment run command.yaml --out command --no-plots || [ $? = 1 ] # one run is wrong on purpose
FAIL=yes ../experiment run retried.yaml --out retried --no-plots || [ $? = 1 ]
../experiment run retried.yaml --out retried --no-plots

# A changed script makes another build. The pack loses its page and its plots, which are most of its size.
echo 'echo "time $((($(cat work.txt) - 2) / $1))"' >halves.sh
../experiment run builds.yaml --out builds --no-plots
../experiment pack builds -o ../pack.tar.gz
gunzip <../pack.tar.gz | tar --delete builds/plots builds/report.html | gzip --no-name >pack.tar.gz

# A repository cannot be stored within another, so the tests make this one anew from repository.txt.
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_SYSTEM=/dev/null
export GIT_{AUTHOR,COMMITTER}_NAME=Demo GIT_{AUTHOR,COMMITTER}_EMAIL=demo@example.org
git init --quiet --initial-branch main repository
cat >repository/sweep.yaml <<'END'
solvers: {name: command, label: model, argv: [./model.sh, "{workers}"], seconds: 'time (\d+)'}
workers: [1, 2]
repeats: 2
warmup: 0
END
day=10
for overhead in 0 0 20 20; do
	day=$((day + 1))
	printf '#!/bin/sh\n# Day %s\necho "time $((80 / $1 + %s * ($1 - 1)))"\n' "$day" "$overhead" >repository/model.sh
	chmod +x repository/model.sh
	export GIT_{AUTHOR,COMMITTER}_DATE="2026-01-${day}T12:00:00Z"
	git -C repository add .
	git -C repository commit --quiet --message "Work of day $day"
done
git -C repository fast-export main >repository.txt
../experiment bisect repository/sweep.yaml --good main~3 --bad main --out commits --json >bisect.json
../experiment run repository/sweep.yaml --commits main --out commits --no-plots
../experiment history commits --no-plots --json >history.json || [ $? = 1 ] # the third commit is worse
rm -rf repository

../experiment submit slurm.yaml --out slurm
../experiment submit nodes.yaml --site alpha.yaml --out nodes
while [ -n "$(squeue --noheader)" ]; do sleep 1; done
../experiment status nodes --json >status.json
# The job that writes a report cannot know for how long it will itself have held its node.
../experiment report slurm --no-plots
../experiment report nodes --no-plots

rm -rf {slurm,nodes}/plots {slurm,nodes}/slurm/experiment-*
find . -type f \( -name '.*' -o -name '*.html' -o -name '*.md' -o -name '*.tex' \) -delete
find . -type f -path '*/plots/*' ! -name '*.csv' -delete
find . -type d -empty -delete
cp -r . "$target"
