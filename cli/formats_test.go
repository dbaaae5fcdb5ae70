package cli

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"lpscale/internal/testenv"
)

// The scripts in testdata/formats pin every text that a report, a check, a history and a bisection write. So a change
// that is meant to leave the output alone can be seen to do so.
func TestEveryFormatIsPinned(t *testing.T) {
	here, err := os.Getwd()
	testenv.Must(t, err)
	testscript.Run(t, testscript.Params{
		Dir: "testdata/formats",
		Setup: func(env *testscript.Env) error {
			env.Setenv("INPUTS", filepath.Join(here, "testdata/inputs"))
			env.Setenv("RELEASES", filepath.Join(here, "../cmd/experiment/testdata"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits,
			"pin": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(os.WriteFile(ts.MkAbs("pinned"), []byte(outputs(ts, args[1:])), 0o666))
				golden(ts, filepath.Join(here, "testdata/formats"), "pinned", args[0])
			},
		},
	})
}

// bulk matches what would drown the rest: a page's style and its images, and the last digits of a long number.
var bulk = regexp.MustCompile(`(?s)(<style>).*?(</style>)|(base64,)[^"]*|(\.\d{8})\d+`)

// outputs returns what the last command has printed, and the text files in some folders. It serves "pin NAME DIR...".
func outputs(ts *testscript.TestScript, dirs []string) string {
	var all strings.Builder
	fmt.Fprintf(&all, "-- stdout --\n%s-- stderr --\n%s", ts.ReadFile("stdout"), ts.ReadFile("stderr"))
	for _, dir := range dirs {
		ts.Check(fs.WalkDir(os.DirFS(ts.MkAbs(".")), dir, func(path string, _ fs.DirEntry, err error) error {
			if slices.Contains([]string{".csv", ".html", ".md", ".tex"}, filepath.Ext(path)) {
				fmt.Fprintf(&all, "-- %s --\n%s", path, bulk.ReplaceAllString(ts.ReadFile(path), "$1$2$3$4"))
			}
			return err
		}))
	}
	return all.String()
}
