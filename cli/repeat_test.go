package cli

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"lpscale/internal/testenv"
)

func TestARepeatedCommandKeepsFlagsAsTyped(t *testing.T) {
	for _, test := range []struct{ typed, want string }{
		{typed: "do a --list 1,2 --list=3 --on", want: "new --list 1,2 --list=3 --on"},
		{typed: "--list 1 do --on=false a", want: "new --list 1 --on=false"},
		{typed: "do -o x -oy -o=z -v a", want: "new -o x -oy -o=z -v"},
		{typed: "do --drop x -d y -dz --drop=w --on a", want: "new --on"},
		{typed: "do --out --drop --out -- - --on", want: "new --out --drop --out -- --on"},
		{typed: "do -test.v --on", want: "new --on"},
		{typed: "do --on -- ./app --list 1 -x", want: "new --on"},
	} {
		var got []string
		cmd := &cobra.Command{Use: "do", Run: func(cmd *cobra.Command, _ []string) {
			got = repeatCommand(cmd, []string{"new"}, func(flag string) bool { return flag == "drop" })
		}}
		cmd.Flags().IntSlice("list", nil, "")
		cmd.Flags().BoolP("on", "v", false, "")
		cmd.Flags().StringP("out", "o", "", "")
		cmd.Flags().StringP("drop", "d", "", "")
		root := &cobra.Command{Use: "experiment"}
		root.AddCommand(cmd)
		root.SetArgs(strings.Fields(test.typed))
		testenv.Must(t, root.ExecuteContext(withTyped(t.Context(), strings.Fields(test.typed))))
		if !slices.Equal(got, strings.Fields("experiment do "+test.want)) {
			t.Errorf("%s is repeated as %q, want %s", test.typed, got, test.want)
		}
	}
}

var suggestion = regexp.MustCompile(`(?m)(?:run: |^  )(experiment .*)$`)

// follow runs a command, and has a shell run the first line that it suggests. It returns that line.
func follow(t *testing.T, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	execute(t.Context(), args, &out, &out)
	m := suggestion.FindStringSubmatch(out.String())
	if m == nil {
		t.Fatalf("%q suggests nothing:\n%s", args, &out)
	}
	if output, err := exec.Command("sh", "-c", m[1]).CombinedOutput(); err != nil {
		t.Errorf("%s: %v\n%s", m[1], err, output)
	}
	return m[1]
}

func TestSuggestedCommandsWork(t *testing.T) {
	t.Chdir(t.TempDir())
	const table = "cores,a_time,b_time\n1,16,32\n2,8.2,20\n4,4.3,14\n8,2.4,11\n16,1.5,10\n"
	for name, content := range map[string]string{
		"it's a.csv":   table,
		"-t.csv":       table,
		"my site.yaml": "mpi: {bind: core}\n",
		"mine.yaml":    "problems: hypercube:4\nsolvers: conewalk\nworkers: 1\nrepeats: 1\n",
	} {
		testenv.Must(t, os.WriteFile(name, []byte(content), 0o666))
	}
	testenv.Must(t, exec.Command("experiment", "run", "mine.yaml", "--no-plots").Run())

	const columns = " --workers cores --seconds a_time"
	for _, test := range []struct {
		typed []string
		want  string
	}{
		{
			typed: []string{
				"report", "it's a.csv", "--predict-workers", "32,64", "--predict-workers=128", "--no-plots",
			},
			want: `report 'it'\''s a.csv' --predict-workers 32,64 --predict-workers=128 --no-plots` + columns,
		},
		{
			typed: []string{"report", "--no-plots", "--out", `a "b"`, "mine.yaml", "--", "-t.csv"},
			want:  `report mine.yaml ./-t.csv --no-plots --out 'a "b"'` + columns,
		},
		{
			typed: []string{"check", "./-t.csv", "--baseline=-t.csv", "--metric", "seconds", "--metric", "seconds"},
			want:  "check ./-t.csv --baseline=-t.csv --metric seconds --metric seconds" + columns,
		},
		{
			typed: []string{
				"run", "--workers", "1", "--repeats=1", "--site", "my site.yaml", "--reuse", "--no-plots",
				"--set", "warmup=0", "--set=seed=2", "--out", "my out", "--", "true", "--out", "{workers}",
			},
			want: "run 'my out/sweep.yaml' --site 'my site.yaml' --reuse --no-plots " +
				"--set warmup=0 --set=seed=2 --out 'my out'",
		},
	} {
		if got := follow(t, test.typed...); got != "experiment "+test.want {
			t.Errorf("%q suggests\n%s\nwant\nexperiment %s", test.typed, got, test.want)
		}
	}
}
