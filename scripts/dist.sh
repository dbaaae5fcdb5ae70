#!/usr/bin/env bash
# Packs a built binary with its completions, schema, Slurm scripts and manual.
# usage: dist.sh BINARY NAME FOLDER
set -euo pipefail
cd "$(dirname "$0")/.."
binary=$1 name=$2 folder=$3
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
top=$stage/$name
mkdir -p "$top"/{bin,completions,slurm} "$folder"

cp "$binary" "$top/bin/experiment"
"$binary" completion bash >"$top/completions/experiment.bash"
"$binary" completion zsh >"$top/completions/_experiment"
"$binary" completion fish >"$top/completions/experiment.fish"
"$binary" schema >"$top/lpscale.schema.json"
cp slurm/sweep.sbatch slurm/cluster.sh "$top/slurm/"
cp -r README.md docs "$top/"
grep -rhoE 'results/paper/[a-z0-9/-]+\.png' README.md docs | sort -u | xargs cp --parents -t "$top"

tar -czf "$folder/$name.tar.gz" -C "$stage" "$name"
echo "$folder/$name.tar.gz"
