package cli

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"lpscale/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"experiment": Main}) }

// The scripts hold released command lines and their exit statuses, so lines are added to them and
// never changed. The wording of the output may change, and its golden files with it.
func TestScripts(t *testing.T) {
	dir, err := filepath.Abs("testdata/golden")
	testenv.Must(t, err)
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":  exits,
			"golden": func(ts *testscript.TestScript, _ bool, args []string) { golden(ts, dir, args[0], args[1]) },
		},
	})
}

// exits implements "exits STATUS PROGRAM ARGUMENT...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", got, args[0])
	}
}

// unstable matches what differs from run to run: hashes of folders and binaries, the kernel that
// this processor gets, and estimates of the time left.
var unstable = regexp.MustCompile(`(lpscale-|experiment-)[0-9a-f]{10,}|(kernel +)\w+|(about )\w+s`)

// golden implements "golden FILE NAME", which compares a file, stdout or stderr with a golden file.
func golden(ts *testscript.TestScript, dir, file, name string) {
	got := strings.ReplaceAll(ts.ReadFile(file), ts.Getenv("WORK"), "WORK")
	got = unstable.ReplaceAllString(got, "$1$2$3…")
	path := filepath.Join(dir, name+".txt")
	if *update {
		ts.Check(os.WriteFile(path, []byte(got), 0o666))
	}
	if want := ts.ReadFile(path); got != want {
		ts.Fatalf("%s is\n%s\nwant\n%s\nIf that is meant, run: go test ./cli -update", file, got, want)
	}
}
