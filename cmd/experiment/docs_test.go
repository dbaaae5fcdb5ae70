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
	fence   = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	link    = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	shipped = regexp.MustCompile("`experiment (?:run|configs) ([a-z0-9-]+)`")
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
	u.env = append(slices.Clip(u.env),
		"PATH="+filepath.Dir(u.binary)+":"+os.Getenv("PATH"),
		"GOBIN="+u.path("bin"),
		"CHECKOUT="+repoFile(u.T, ""),
	)
	lines = strings.ReplaceAll(lines, "go run ./cmd/experiment", "experiment")
	lines = strings.ReplaceAll(lines, "go install", `go install -C "$CHECKOUT"`)
	const dryMake = `make() { command make -C "$CHECKOUT" --dry-run "$@"; }`
	u.startProgram("bash", "-euc", dryMake+"\n"+lines).exits(0)
}

func TestEveryCommandAndConfigurationInTheManualRuns(t *testing.T) {
	for path, page := range manual(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			u := newMPIUser(t)
			u.write("app", "#!/bin/sh\necho Result: correct; echo Elapsed time: 0.001")
			for _, block := range fence.FindAllStringSubmatch(page, -1) {
				switch language, body := block[1], block[2]; {
				case language == "sh" && !strings.HasPrefix(body, "# needs "):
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
			hasHeading := m[2] == "" || strings.Contains(strings.ToLower(pages[target]), heading)
			if _, err := os.Stat(target); err != nil || !hasHeading {
				t.Errorf("%s links to %s#%s", path, m[1], m[2])
			}
		}
		for _, m := range shipped.FindAllStringSubmatch(page, -1) {
			if _, ok := configs.Source(m[1]); !ok {
				t.Errorf("%s names %s, which is not shipped", path, m[1])
			}
		}
	}
}

func TestTheManualsGoCodeIsFromTheExampleModule(t *testing.T) {
	var example string
	for _, name := range []string{"main.go", "bisect.go"} {
		data, err := os.ReadFile(repoFile(t, "examples/knapsack/"+name))
		testenv.Must(t, err)
		example += string(data)
	}
	shown := 0
	for _, block := range fence.FindAllStringSubmatch(manual(t)[repoFile(t, "docs/extending.md")], -1) {
		if block[1] != "go" {
			continue
		}
		shown++
		if !strings.Contains(example, block[2]) {
			t.Errorf("the example does not hold:\n%s", block[2])
		}
	}
	if shown == 0 {
		t.Error("docs/extending.md shows no code")
	}
}
