// Package sbatch reads sbatch's options in all their spellings, and prepares its environment.
package sbatch

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"lpscale/internal/lazy"
)

// Options are by their long names, which may be abbreviated, without the dashes.
type Options map[string]string

// longNames holds the long names of the short options. The ones in noValue take no value.
var longNames = map[byte]string{
	'A': "account", 'a': "array", 'B': "extra-node-info", 'b': "begin", 'C': "constraint", 'c': "cpus-per-task",
	'D': "chdir", 'd': "dependency", 'e': "error", 'F': "nodefile", 'G': "gpus", 'H': "hold", 'i': "input",
	'J': "job-name", 'k': "no-kill", 'L': "licenses", 'M': "clusters", 'm': "distribution", 'N': "nodes",
	'n': "ntasks", 'O': "overcommit", 'o': "output", 'p': "partition", 'Q': "quiet", 'q': "qos", 'S': "core-spec",
	's': "oversubscribe", 't': "time", 'v': "verbose", 'W': "wait", 'w': "nodelist", 'x': "exclude",
}

const noValue = "HkOQsvW"

var word = lazy.Compile(`(?:"[^"]*"|'[^']*'|\S)+`)

// Parse reads the text of #SBATCH lines.
func Parse(lines []string) Options {
	options := Options{}
	for _, line := range lines {
		last := ""
		for _, w := range word().FindAllString(line, -1) {
			w = strings.NewReplacer(`"`, "", `'`, "").Replace(w)
			switch {
			case strings.HasPrefix(w, "--"):
				name, value, _ := strings.Cut(w[2:], "=")
				options[name], last = value, name
			case strings.HasPrefix(w, "-"):
				for rest := w[1:]; rest != ""; rest = rest[1:] {
					last = longNames[rest[0]]
					options[last] = ""
					if !strings.Contains(noValue, rest[:1]) {
						options[last] = rest[1:]
						break
					}
				}
			default:
				options[last] = cmp.Or(options[last], w)
			}
		}
	}
	delete(options, "")
	return options
}

// wholeNames are options whose names begin those of others, and so are no abbreviations.
var wholeNames = []string{"mem", "time", "gpus", "gres", "ntasks", "wait", "export"}

// Get returns the value of an option, under its name or an abbreviation of that.
func (o Options) Get(name string) (value string, ok bool) {
	for n := len(name); n > 0; n-- {
		if value, ok := o[name[:n]]; ok && (n == len(name) || !slices.Contains(wholeNames, name[:n])) {
			return value, true
		}
	}
	return "", false
}

// Has reports whether any of some options is given.
func (o Options) Has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, ok := o.Get(name)
		return ok
	})
}

// Clusters returns the clusters that a job with these options may go to, or nil for the default one.
func (o Options) Clusters() []string {
	given, _ := o.Get("clusters")
	list := cmp.Or(given, os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	if list == "" {
		return nil
	}
	return strings.Split(list, ",")
}

// CoreOptions each say how hardware threads are used. sbatch takes only one of them.
var CoreOptions = []string{"hint", "threads-per-core", "ntasks-per-core", "extra-node-info"}
