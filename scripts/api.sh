#!/usr/bin/env bash
# Fails if the exported Go API has changed incompatibly since any of the named commits.
# usage: api.sh COMMIT...
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
go build -C tools -o "$scratch/apidiff" golang.org/x/exp/cmd/apidiff

"$scratch/apidiff" -m -w "$scratch/now.api" lpscale
for commit; do
	if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
		echo "The release $commit is not in this checkout's history; fetch it with: git fetch --unshallow" >&2
		exit 1
	fi
	mkdir "$scratch/$commit"
	git archive "$commit" | tar -x -C "$scratch/$commit"
	(cd "$scratch/$commit" && GOFLAGS=-trimpath "$scratch/apidiff" -m -w ../old.api lpscale)
	# apidiff exits 0 whatever it finds, and names on standard error each internal package that it skips.
	"$scratch/apidiff" -m -incompatible "$scratch/old.api" "$scratch/now.api" >"$scratch/breaks" 2>"$scratch/log" ||
		{ cat "$scratch/log" >&2; exit 1; }
	if [ -s "$scratch/breaks" ]; then
		echo "These changes break programs that were written against the release $commit:" >&2
		cat "$scratch/breaks" >&2
		exit 1
	fi
	echo "The Go API is compatible with the release $commit."
done
