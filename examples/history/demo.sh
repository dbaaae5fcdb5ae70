#!/bin/sh
# Makes a git repository of twelve commits in the folder $1, to try "run --commits" and "bisect" on.
# Its program is a stand-in that does no work. It prints the time of a formula, so that a sweep takes a moment.
set -eu
git init --quiet --initial-branch main "$1"
cd "$1"

cat >model.c <<'END'
#include <stdio.h>
#include <stdlib.h>
#include "costs.h"

int main(int argc, char **argv) {
	double workers = atof(argv[1]);
	printf("took %g s\n", SLOWNESS * (100 / workers + MESSAGE * workers));
}
END
cat >sweep.yaml <<'END'
solvers:
  - name: command
    prepare: [cc, -o, model, model.c]
    argv: [./model, "{workers}"]
    seconds: 'took (\S+) s'
workers: [1, 4, 8, 12, 16, 24]
repeats: 3
warmup: 0
END
printf '/model\n/results/\n' >.gitignore

day=10
commit() { # SLOWNESS MESSAGE SUBJECT
	printf '// %s\n#define SLOWNESS %s\n#define MESSAGE %s\n' "$3" "$1" "$2" >costs.h
	git add .
	day=$((day + 1))
	GIT_AUTHOR_DATE="2026-01-${day}T12:00:00Z" GIT_COMMITTER_DATE="2026-01-${day}T12:00:00Z" \
		GIT_AUTHOR_NAME=Demo GIT_AUTHOR_EMAIL=demo@example.org GIT_COMMITTER_NAME=Demo \
		GIT_COMMITTER_EMAIL=demo@example.org git commit --quiet --no-gpg-sign --no-verify --message "$3"
}
commit 1.00 0.39 "Start"
commit 1.00 0.39 "Rename the options"
commit 1.02 0.39 "Check the input"
commit 1.04 0.39 "Log each step"
commit 1.06 0.39 "Count the pivots"
commit 1.08 0.39 "Keep a copy of the basis"
commit 1.10 0.39 "Scale the rows"
commit 1.10 0.39 "Correct a comment"
commit 1.10 0.39 "Sort the includes"
commit 1.10 0.70 "Send the whole vector"
commit 1.10 0.70 "Shorten a message"
commit 1.10 0.70 "Add a licence"
