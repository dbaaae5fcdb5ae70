#!/usr/bin/env bash
# Rebuilds results/paper, or just the named folders in it. Runs are made afresh in a scratch folder;
# only the reports are kept.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp bin/experiment "$scratch/experiment"
wanted=" $* "

is_wanted() { [[ $wanted == "  " || $wanted == *" $1 "* ]]; }

# reproduce NAME ARGUMENTS... runs a sweep, and reports it together with the inputs in $beside.
beside=()
reproduce() {
	local name=$1
	shift
	is_wanted "$name" || return 0
	"$scratch/experiment" run "$@" --out "$scratch/$name" --no-plots >/dev/null
	rm -rf "results/paper/$name"
	"$scratch/experiment" report "$scratch/$name" "${beside[@]}" --out "results/paper/$name"
}

# bound NUMBER CSV prints, as a summary, a speedup bound of the Newton paper at the counts of one of
# its tables. α and γ are those of the paper's worked examples; (31) and (35) are (34) on a grid
# of one row and of one column.
bound() {
	awk -F, -v number="$1" -v alpha=0.1 -v gamma=0.05 '
		NR == 1 { printf "{\"format\": 1, \"name\": \"bound\", \"series\": [{\"problem\": \"Bound (%d) of the paper\", \"predicted\": true, \"points\": [", number; next }
		NR == 2 { first = $3 }
		{
			rows = number == 31 ? 1 : number == 35 ? $2 : sqrt($2)
			cols = $2 / rows
			s = rows * (1 + 2 * alpha) / (1 + (rows + 1) * alpha) * cols * (1 + gamma) / (1 + gamma * cols)
			printf "%s{\"workers\": %d, \"seconds\": %g, \"speedup\": %g, \"efficiency\": %g}", (NR > 2 ? "," : ""), $2, first / s, s, s / $2
		}
		END { print "]}]}" }' "$2"
}

largest() {
	reproduce fig7 paper-fig7
	# This sweep shares half its runs with that one.
	mkdir -p "$scratch/large/runs"
	grep -ls '"problem": *"hypercube:2[24]"' "$scratch"/fig7/runs/* | xargs -r cp -t "$scratch/large/runs" || true
	reproduce large paper-large
}

others() {
	reproduce fig6 paper-fig6
	reproduce table2 paper-table2
	# The paper's program takes one subset at a time, as the plain kernel does.
	reproduce table2-plain paper-table2 --set name=paper-table2-plain --set 'solvers=[{name: alfamove, kernel: plain}]'
	reproduce growth boundary-growth
	reproduce newton-table5 newton-table5-sim
	for pair in 2:31 3:35 4:34; do
		name=newton-table${pair%:*}
		beside=("results/paper/printed/$name.csv" "$scratch/bound.json")
		LC_ALL=C bound "${pair#*:}" "${beside[0]}" >"${beside[1]}"
		reproduce "$name" "$name-sim"
	done
}

# A simulation takes one core, and counted work does not depend on what else runs. The two lanes take
# about as long as each other.
largest &
first=$!
others &
status=0
wait $! || status=$?
wait $first || status=$?
exit $status
