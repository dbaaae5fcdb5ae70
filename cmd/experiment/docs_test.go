package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"lpscale/configs"
	"lpscale/internal/testenv"
)

var (
	fence   = regexp.MustCompile("(?ms)^```([\\w ]*)\n(.*?)^```")
	link    = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	image   = regexp.MustCompile(`<img src="([^"]*)"()`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)`)
	named   = regexp.MustCompile(`^# (\S+\.yaml)\n`)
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
func (u user) shell(lines string) string {
	u.Helper()
	u.env = append(slices.Clip(u.env),
		"PATH="+filepath.Dir(u.binary)+":"+os.Getenv("PATH"),
		"GOBIN="+u.path("bin"),
		"CHECKOUT="+repoFile(u.T, ""),
	)
	lines = strings.ReplaceAll(lines, "go run ./cmd/experiment", "experiment")
	lines = strings.ReplaceAll(lines, "go install", `go install -C "$CHECKOUT"`)
	const dryMake = `make() { command make -C "$CHECKOUT" --dry-run "$@"; }`
	return u.startProgram("bash", "-euc", "exec 2>&1\n"+dryMake+"\n"+lines).exits(0).stdout.String()
}

// shows checks that the lines of the manual appear in an output, in order. A line of … stands for any lines.
func (u user) shows(output, lines string) {
	u.Helper()
	left := strings.Split(output, "\n")
	for line := range strings.SplitSeq(strings.TrimRight(lines, "\n"), "\n") {
		at := slices.IndexFunc(left, func(l string) bool { return strings.TrimRight(l, " ") == line })
		if at < 0 && line != "…" {
			u.Errorf("the manual shows %q, which is not next in:\n%s", line, output)
			return
		}
		left = left[at+1:]
	}
}

func TestEveryCommandAndConfigurationInTheManualRuns(t *testing.T) {
	t.Parallel()
	// Most pages need only some program named app, which they run many times, so its default size is small here.
	// The page that shows the program's answer builds the real one.
	dir := t.TempDir()
	app := filepath.Join(dir, "app")
	source := strings.Replace(exampleFile(t, "primes/main.go"), "1_000_000", "50_000", 1)
	testenv.Must(t, exec.Command("go", "build", "-o", app, testenv.WriteFile(t, dir, "main.go", source)).Run())
	for path, page := range manual(t) {
		t.Run(strings.TrimPrefix(path, repoFile(t, "")+"/"), func(t *testing.T) {
			if !strings.Contains(page, "```") {
				return
			}
			parallel(t)
			u := newMPIUser(t)
			u.shell(`cp "` + app + `" app; ln -s "$CHECKOUT/examples" .`)
			output := ""
			for _, block := range fence.FindAllStringSubmatch(page, -1) {
				switch language, body := block[1], block[2]; {
				case language == "sh" && strings.HasPrefix(body, "# needs "):
				case language == "sh":
					output = u.shell(body)
				case language == "yaml" && named.MatchString(body):
					u.write(named.FindStringSubmatch(body)[1], body)
				case language == "yaml":
					u.write("example.yaml", body)
					u.run(0, "run", "example.yaml", "--no-plots")
				case language == "text output":
					u.shows(output, body)
				case language != "text" && language != "go":
					t.Errorf("a block of %q is not run:\n%s", language, body)
				}
			}
		})
	}
}

func TestTheSlurmGuideWorksOnTheTrialCluster(t *testing.T) {
	u := newClusterUser(t)
	u.shell(`ln -s "$CHECKOUT/examples" .`)
	for _, block := range fence.FindAllStringSubmatch(manual(t)[repoFile(t, "docs/guides/slurm.md")], -1) {
		if language, body := block[1], block[2]; language == "yaml" {
			smaller := strings.Replace(body, "2e8", "1e7", 1)
			u.write(named.FindStringSubmatch(body)[1], smaller+"repeats: 1\nwarmup: 0\n")
		} else if language == "sh" && !strings.Contains(body, "cluster.sh") {
			u.shell(body)
		}
	}
	u.awaitEmptyQueue()
	u.contains(u.read("results/mpi/summary.md"), "Ask for")
}

func TestEachGuideIsShortAndListedInTheREADME(t *testing.T) {
	pages := manual(t)
	for path, page := range pages {
		name := strings.TrimPrefix(path, repoFile(t, "")+"/")
		if name != "README.md" && !strings.Contains(pages[repoFile(t, "README.md")], "("+name) {
			t.Errorf("the README does not link to %s", name)
		}
		words := len(strings.Fields(strings.ReplaceAll(fence.ReplaceAllString(page, ""), "|", "")))
		if (strings.Contains(name, "guides") || strings.Contains(name, "first")) && words > 600 {
			t.Errorf("%s has %d words besides its examples", name, words)
		}
	}
}

// anchors returns the names by which links point at the headings of a page.
func anchors(page string) (all []string) {
	dropped := regexp.MustCompile(`[^\pL\d _-]`)
	for _, m := range heading.FindAllStringSubmatch(fence.ReplaceAllString(page, ""), -1) {
		all = append(all, strings.ReplaceAll(strings.ToLower(dropped.ReplaceAllString(m[1], "")), " ", "-"))
	}
	return all
}

func TestTheManualsLinksAndShippedNamesExist(t *testing.T) {
	pages := manual(t)
	for path, page := range pages {
		for _, m := range append(link.FindAllStringSubmatch(page, -1), image.FindAllStringSubmatch(page, -1)...) {
			target := path
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(path), m[1])
			}
			if _, err := os.Stat(target); err != nil || m[2] != "" && !slices.Contains(anchors(pages[target]), m[2]) {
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
	for _, block := range fence.FindAllStringSubmatch(manual(t)[repoFile(t, "docs/guides/solver.md")], -1) {
		if block[1] != "go" {
			continue
		}
		shown++
		if !strings.Contains(example, block[2]) {
			t.Errorf("the example does not hold:\n%s", block[2])
		}
	}
	if shown == 0 {
		t.Error("docs/guides/solver.md shows no code")
	}
}
