#!/usr/bin/env bash
# Installs the MPI libraries that Debian 12 lacks under DIR, with micromamba, and prints their folders
# as LPSCALE_MPIS wants them.
set -euo pipefail
if [ $# -ne 1 ]; then
	echo "usage: $0 DIR" >&2
	exit 2
fi
prefixes=()
for package in openmpi=5 mpich mvapich impi_rt; do
	prefix=$(realpath -m "$1/${package%=*}")
	[ -x "$prefix/bin/mpiexec" ] || micromamba create -y -q -p "$prefix" --override-channels -c conda-forge "$package" >&2
	prefixes+=("$prefix")
done
IFS=:
echo "${prefixes[*]}"
