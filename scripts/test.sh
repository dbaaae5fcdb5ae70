#!/usr/bin/env bash
# Installs what the tests need, runs them, and lists those that were skipped. Arguments go to go test.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/packages.sh git git-lfs gcc libc6-dev pkg-config libopenmpi-dev openmpi-bin mpich libmpich-dev slurm-wlm munge glpk-utils coinor-clp libsimgrid-dev chromium texlive-latex-base hpcc hyperfine lammps
# Debian 12 has neither HiGHS nor actionlint. The tests that need one are skipped without it.
for program in highs actionlint; do
	if ! command -v "$program" >/dev/null && command -v micromamba >/dev/null; then
		[ -x "bin/$program/bin/$program" ] ||
			micromamba create -y -q -p "$PWD/bin/$program" --override-channels -c conda-forge "$program" ||
			echo "Could not install $program"
		PATH=$PATH:$PWD/bin/$program/bin
	fi
done

LPSCALE_SKIPS=$(mktemp)
export LPSCALE_SKIPS
trap 'rm -f "$LPSCALE_SKIPS"' EXIT
tags=
if pkg-config --exists ompi 2>/dev/null; then tags=mpi; fi

status=0
# The longest packages start first, so that none is left to run alone at the end. make lint runs go vet's checks.
longest=(./cmd/experiment ./solver/pursuit ./harness ./harness/analysis ./solver/alfamove ./slurm)
go test -tags "$tags" -count=1 -vet=off -timeout 18m "${longest[@]}" ./... "$@" || status=$?
if [ -s "$LPSCALE_SKIPS" ]; then
	printf '\nSkipped:\n'
	sort -u "$LPSCALE_SKIPS"
fi
exit "$status"
