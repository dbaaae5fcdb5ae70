#!/usr/bin/env bash
# Fails if the exported Go API has changed incompatibly since any of the named commits, or if the names that it has
# gained since the last of them are not those that api/next.txt lists.
# usage: api.sh OLDEST_COMMIT... NEWEST_COMMIT
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
go build -C tools -o "$scratch/apidiff" golang.org/x/exp/cmd/apidiff
go build -C tools -o "$scratch/exported" ./exported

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

newest=${!#}
list=api/next.txt
export LC_ALL=C # comm needs the order of bytes, in which the names are printed
"$scratch/exported" >"$scratch/now"
(cd "$scratch/$newest" && GOFLAGS=-trimpath "$scratch/exported") >"$scratch/released"
sed -E 's/#.*//; s/[[:space:]]//g; /^$/d' "$list" | sort -u >"$scratch/listed"

status=0
# refuse NAMES PROBLEM REMEDY fails the check if there are any names.
refuse() {
	if [ -n "$1" ]; then
		printf '%s\n%s\n%s\n' "$2" "$1" "$3" >&2
		status=1
	fi
}
refuse "$(comm -23 "$scratch/now" "$scratch/released" | comm -23 - "$scratch/listed")" \
	"These names are exported, but are neither in the release $newest nor in $list:" \
	"Unexport each, or move it to an internal package. If users need it for good, add its line to $list."
refuse "$(comm -13 "$scratch/now" "$scratch/listed")" \
	"These names are in $list, but are not exported:" \
	"Correct each line, or remove it from $list."
refuse "$(comm -12 "$scratch/released" "$scratch/listed")" \
	"These names are in $list, but the release $newest has them already:" \
	"Remove their lines from $list."
[ "$status" = 0 ] || exit "$status"
echo "The names that are new since the release $newest are those that $list lists."
