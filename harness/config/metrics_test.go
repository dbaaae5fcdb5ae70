package config

import (
	"strings"
	"testing"

	"lpscale/internal/fault"
)

func TestMistakesInMetricsAndPhasesNameTheirFix(t *testing.T) {
	for keys, want := range map[string]string{
		`metrics: [memory]`:                                "expected names with patterns",
		`metrics: {memory: {unit: MB}}`:                    `"pattern" is missing`,
		`metrics: {memory: 'used \S+'}`:                    "has no group",
		`metrics: {memory: {pattern: '(1)', better: low}}`: `did you mean "lower"`,
		`metrics: {Speedup: '(1)'}`:                        "choose another name",
		`metrics: {../up: '(1)'}`:                          "cannot name a metric",
		`phases: {solve: {pattern: '(1)'}}`:                "takes only a pattern",
		`phases: {solve: '(1)'}, metrics: {Solve: '(1)'}`:  "keep one of them",
	} {
		_, err := Parse("s.yaml", "workers: 1\nsolvers: {name: command, argv: [app], "+keys+"}", Overrides{})
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "s.yaml:2") {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
