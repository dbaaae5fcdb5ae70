package pack

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/checkout"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

const readmeName = "README.md"

// readme says how to redraw and how to rerun the study. Whatever the user has named is in blocks of code.
func (s *Study) readme() string {
	var b strings.Builder
	block := func(sentence string, lines ...string) {
		fmt.Fprintf(&b, "\n%s\n\n", sentence)
		for _, line := range lines {
			fmt.Fprintln(&b, "   ", text.OneLine(line))
		}
	}
	fmt.Fprintln(&b, "# A scalability study\n\nlpscale made this study. "+
		"The commands below need lpscale's program `experiment`, and are to be run in this folder.")
	if s.config != nil {
		fmt.Fprintln(&b, "\n## Redraw it")
		block("Open report.html to read the study. The records in runs/ give the same tables and plots again:",
			"experiment report .")
		fmt.Fprintln(&b, "\n## Rerun it")
		flags := ""
		if backends := s.config.AllBackends(); slices.ContainsFunc(backends, config.Backend.Launches) {
			flags = " --site mysite.yaml"
			block("Describe your cluster in a file such as mysite.yaml, whose name will label its results:",
				exampleSite(backends)...)
		}
		block("The first command measures the sweep of experiment.yaml anew, and the second compares the two:",
			"experiment run experiment.yaml"+flags+" --out results/again",
			"experiment report . results/again --out results/both")
	}
	if s.newest != nil {
		fmt.Fprintln(&b, "\n## Its commits")
		block("Open history.html to read their history. The records in commits/ give it again:", "experiment history .")
		block("The pack does not hold the repository, nor the files in it that git does not track. To measure the "+
			"commits anew, clone it into "+cloneFolder+", and run these, with --site if the sweep needs a cluster:",
			"cp "+rerunConfig+" "+cloneFolder, "cd "+cloneFolder, "experiment run sweep.yaml --commits "+s.span())
	}
	lines := list.Map(s.LeftOut, func(f File) string { return fmt.Sprintf("%s  %s  (%s)", f.Hash, f.Name, f.Reason) })
	if lines != nil {
		fmt.Fprintln(&b, "\n## What is left out")
		block("Build, install or copy these files first. Each line has a file's SHA-256 or the start of that, and its "+
			"path in this folder, or its bare name if it was installed elsewhere:", lines...)
	}
	lines = list.Map(s.Warnings, func(w string) string { return s.layout.scrub(w, ".") })
	if lines != nil {
		fmt.Fprintln(&b, "\n## Warnings")
		block("A rerun may differ from the stored runs for these reasons:", lines...)
	}
	return b.String()
}

func exampleSite(backends []config.Backend) []string {
	b := backends[slices.IndexFunc(backends, config.Backend.Launches)]
	tasks := fmt.Sprint("  tasks_per_node: ", max(b.TasksPerNode(), 1))
	if b.Queued() {
		return []string{"slurm:", "  partition: compute", "  account: myproject", tasks}
	}
	return []string{"mpi:", `  launcher: [mpirun, -np, "{ranks}"]`}
}

// span returns the range from the oldest commit to the newest.
func (s *Study) span() string {
	oldest, newest := s.commits[0].Commit, s.commits[len(s.commits)-1].Commit
	if slices.Index(checkout.FirstParents(s.folder), oldest.Hash) == 0 { // it has no parent
		return newest.Hash
	}
	return oldest.Hash + "^.." + newest.Hash
}
