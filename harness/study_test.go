package harness

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// study is a user's folder, with programs and a configuration in it.
type study struct {
	*testing.T
	dir string
	// out and log hold what the last sweep or report has printed.
	out, log *strings.Builder
}

// newStudy makes a folder with some files, given as names and contents in turn.
func newStudy(t *testing.T, files ...string) study {
	s := study{T: t, dir: t.TempDir(), out: new(strings.Builder), log: new(strings.Builder)}
	for i := 0; i < len(files); i += 2 {
		s.write(files[i], files[i+1])
	}
	return s
}

func (s study) path(name string) string { return filepath.Join(s.dir, name) }

func (s study) write(name, content string) { testenv.WriteFile(s, s.dir, name, content) }

func (s study) read(name string) string {
	s.Helper()
	data, err := os.ReadFile(s.path(name))
	testenv.Must(s, err)
	return string(data)
}

// sweep plans a configuration, whose results go into the folder out.
func (s study) sweep(source string) Sweep {
	s.Helper()
	c, err := config.Parse(s.path("s.yaml"), source, config.Overrides{})
	testenv.Must(s, err)
	p, err := plan.New(s.Context(), c)
	testenv.Must(s, err)
	s.out.Reset()
	s.log.Reset()
	return Sweep{Plan: p, Folder: store.Folder(s.path("out")), Out: s.out, Log: s.log, NoPlots: true}
}

// run runs a configuration that must go well.
func (s study) run(source string) analysis.Summary {
	s.Helper()
	testenv.Must(s, s.sweep(source).Run(s.Context()))
	return s.summary()
}

func (s study) summary() analysis.Summary {
	s.Helper()
	summary, err := Reporter{}.summarize(s.path("out/summary.json"))
	testenv.Must(s, err)
	return summary
}

func (s study) contains(text string, phrases ...string) {
	s.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			s.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

// timed returns a script that prints a time of work divided by its first argument.
func timed(work string) string { return "#!/bin/sh\necho t $((" + work + " / $1))\n" }

// commands returns a configuration of command entries, each given by its further keys.
func commands(entries ...string) string {
	source := "workers: [1, 2]\nrepeats: 1\nwarmup: 0\nsolvers:\n"
	for _, keys := range entries {
		source += `- {name: command, argv: [./app, "{workers}"], seconds: 't (\S+)', ` + keys + "}\n"
	}
	return source
}
