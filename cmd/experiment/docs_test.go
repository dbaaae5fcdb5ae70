package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"lpscale/configs"
	"lpscale/internal/testenv"
)

var (
	fence = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	link  = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
)

func manual(t *testing.T) map[string]string {
	pages := map[string]string{}
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		paths, _ := filepath.Glob(repoFile(t, pattern))
		for _, path := range paths {
			data, err := os.ReadFile(path)
			testenv.Must(t, err)
			pages[path] = string(data)
		}
	}
	return pages
}

// shell runs lines from the manual with the binary on the path. Of those for the checkout, "go run"
// becomes that binary and make only shows what it would do, as its targets hold these very tests.
func (u user) shell(lines string) {
	u.Helper()
	u.env = append(slices.Clip(u.env), "PATH="+filepath.Dir(u.binary)+":"+os.Getenv("PATH"), "GOBIN="+u.path("bin"), "CHECKOUT="+repoFile(u.T, ""))
	lines = strings.NewReplacer("go run ./cmd/experiment", "experiment", "go install", `go install -C "$CHECKOUT"`).Replace(lines)
	u.startProgram("bash", "-euc", `make() { command make -C "$CHECKOUT" --dry-run "$@"; }`+"\n"+lines).exits(0)
}

func TestEveryCommandAndConfigurationInTheManualRuns(t *testing.T) {
	for path, page := range manual(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			u := newMPIUser(t)
			u.write("app", "#!/bin/sh\necho Result: correct; echo Elapsed time: 0.001")
			for _, block := range fence.FindAllStringSubmatch(page, -1) {
				switch language, body := block[1], block[2]; {
				case language == "sh" && !strings.HasPrefix(body, "# needs a cluster"):
					u.shell(body)
				case language == "yaml":
					u.write("example.yaml", body)
					u.run(0, "run", "example.yaml", "--no-plots")
				case !slices.Contains([]string{"sh", "text", "go"}, language):
					t.Errorf("a block of %q is not run:\n%s", language, body)
				}
			}
		})
	}
}

func TestTheManualsLinksAndShippedNamesExist(t *testing.T) {
	pages := manual(t)
	for path, page := range pages {
		for _, m := range link.FindAllStringSubmatch(page, -1) {
			target := path
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(path), m[1])
			}
			heading := "# " + strings.ReplaceAll(m[2], "-", " ") + "\n"
			if _, err := os.Stat(target); err != nil || m[2] != "" && !strings.Contains(strings.ToLower(pages[target]), heading) {
				t.Errorf("%s links to %s#%s", path, m[1], m[2])
			}
		}
		for _, m := range regexp.MustCompile("`experiment (?:run|configs) ([a-z0-9-]+)`").FindAllStringSubmatch(page, -1) {
			if _, ok := configs.Source(m[1]); !ok {
				t.Errorf("%s names %s, which is not shipped", path, m[1])
			}
		}
	}
}

func TestTheManualsSolverIsTheExampleThatRuns(t *testing.T) {
	example, err := os.ReadFile(repoFile(t, "solver/example_test.go"))
	testenv.Must(t, err)
	if shown := fence.FindAllStringSubmatch(manual(t)[repoFile(t, "docs/developing.md")], -1); !slices.ContainsFunc(shown, func(m []string) bool {
		return m[1] == "go" && strings.Contains(string(example), m[2]) && strings.Contains(m[2], "Load(")
	}) {
		t.Error("the solver in docs/developing.md is not that of solver/example_test.go")
	}
}
