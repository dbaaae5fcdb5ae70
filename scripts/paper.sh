#!/usr/bin/env bash
# Rebuilds results/paper, or just the named folders in it. Runs are made afresh in a scratch folder;
# only the reports are kept.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp bin/experiment "$scratch/experiment"
wanted=" $* "

reproduce() {
	local name=$1
	shift
	[[ $wanted == "  " || $wanted == *" $name "* ]] || return 0
	"$scratch/experiment" run "$@" --out "$scratch/$name" --no-plots >/dev/null
	"$scratch/experiment" report "$scratch/$name" --out "results/paper/$name"
}

reproduce fig6 paper-fig6
reproduce fig7 paper-fig7
reproduce table2 paper-table2
# The paper's program takes one subset at a time, as the plain kernel does.
reproduce table2-plain paper-table2 --set name=paper-table2-plain --set 'solvers=[{name: alfamove, kernel: plain}]' --set 'problems.n=[5, 6, 7]'
for table in 2 3 4 5; do
	reproduce "newton-table$table" "newton-table$table-sim"
done
