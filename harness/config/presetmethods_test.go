package config_test

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/harness/config"
	"lpscale/internal/testenv"
)

// Every method finds the same optimum, so no check of an answer would notice that another method had run.
func TestEachMethodOfAPresetAsksItsProgramForThatMethod(t *testing.T) {
	const (
		clp   = "clp {problem.mps} "
		glpk  = "glpsol --freemps {problem.mps} "
		highs = "highs {problem.mps} --threads {workers} --solver "
	)
	for entry, want := range map[string]string{
		"clp":                     clp + "-dualsimplex",
		"clp, method: dual":       clp + "-dualsimplex",
		"clp, method: primal":     clp + "-primalsimplex",
		"clp, method: barrier":    clp + "-barrier",
		"glpk":                    glpk + "--primal",
		"glpk, method: primal":    glpk + "--primal",
		"glpk, method: dual":      glpk + "--dual --write /dev/stdout",
		"glpk, method: interior":  glpk + "--interior",
		"highs":                   highs + "simplex",
		"highs, method: simplex":  highs + "simplex",
		"highs, method: parallel": highs + "simplex --parallel on",
		"highs, method: ipm":      highs + "ipm",
		"highs, method: pdlp":     highs + "pdlp",
	} {
		source := fmt.Sprintf("{problems: 'hypercube:4', solvers: {name: %s}, workers: 1}", entry)
		c, err := config.Parse("s.yaml", source, config.Overrides{})
		testenv.Must(t, err)
		if got := strings.Join(c.Loads[0].Cases[0].Command.Argv, " "); got != want {
			t.Errorf("%s runs %q, want %q", entry, got, want)
		}
	}
}
