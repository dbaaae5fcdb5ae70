package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func TestTheGuidesWorkflowPassesActionlint(t *testing.T) {
	testenv.Long(t)
	actionlint, err := exec.LookPath("actionlint")
	if err != nil {
		testenv.Skip(t, "actionlint is not installed (conda-forge: actionlint)")
	}
	guide, err := os.ReadFile(repoFile(t, "docs/guides/gate.md"))
	testenv.Must(t, err)
	_, rest, _ := strings.Cut(string(guide), "```text\non:")
	workflow, _, ok := strings.Cut(rest, "```")
	if !ok {
		t.Fatal("the guide has no workflow")
	}
	cmd := exec.CommandContext(t.Context(), actionlint, "-")
	cmd.Stdin = strings.NewReader("on:" + workflow)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
