package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"lpscale/harness/config"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// oneLine holds the flags that describe a sweep of the program after "--". Beside a configuration, they
// override its keys.
type oneLine struct {
	workers, seconds, expect string
	repeats                  int
	// stdin is the file that the shell has opened for the program.
	stdin string
}

func (o *oneLine) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&o.workers, "workers", "",
		"the worker `COUNTS`, such as 1,2,4 (default for a program: 1, 2, 4 and so on up to the cores)")
	flags.StringVar(&o.seconds, "seconds", "", "take the time from the first group of `REGEX` in the program's output")
	flags.StringVar(&o.expect, "expect", "", "fail any run whose output lacks `REGEX`")
	flags.IntVar(&o.repeats, "repeats", 7, "make `N` measured runs at each count")
}

// workerList returns --workers as a YAML list.
func (o oneLine) workerList() (string, error) {
	if o.workers == "" {
		return "[{from: 1, to: cores, factor: 2}, cores]", nil
	}
	counts := strings.FieldsFunc(o.workers, func(r rune) bool { return strings.ContainsRune(", []", r) })
	for _, count := range counts {
		if n, err := strconv.Atoi(count); count != "cores" && (err != nil || n < 1) {
			return "", fault.Requestf("--workers has %s; list whole numbers from 1, as in --workers 1,2,4",
				text.Quote(count))
		}
	}
	return "[" + strings.Join(counts, ", ") + "]", nil
}

// assignments returns the flags that were given, as values for --set.
func (o oneLine) assignments(cmd *cobra.Command) ([]string, error) {
	workers, err := o.workerList()
	var set []string
	for _, f := range [][3]string{
		{"workers", "workers", workers},
		{"repeats", "repeats", strconv.Itoa(o.repeats)},
		{"seconds", "solvers.command.seconds", yamlText(o.seconds)},
		{"expect", "solvers.command.expect", yamlText(o.expect)},
	} {
		if cmd.Flags().Changed(f[0]) {
			set = append(set, f[1]+"="+f[2])
		}
	}
	return set, err
}

// plainText matches a word that YAML reads as that text without quotes.
var plainText = lazy.Compile(`^(\.?/|--?[a-zA-Z])[\w./=-]*$`)

// yamlText returns a YAML scalar that is read as the given text.
func yamlText(s string) string {
	switch {
	case plainText().MatchString(s):
		return s
	case strings.ContainsFunc(s, func(r rune) bool { return !strconv.IsPrint(r) }):
		return strconv.Quote(s)
	default:
		return "'" + strings.ReplaceAll(s, "'", "''") + "'"
	}
}

var (
	// wrapper matches a program that only starts the one which the user would name.
	wrapper   = lazy.Compile(`^(env|(ba|z|da)?sh|python[\d.]*|perl|ruby|node|julia|Rscript)$`)
	notInName = lazy.Compile(`[^\pL\d_+-]+`)
)

// nameOf returns a name for the sweep of a command line: that of its program, or of the script which that runs.
func nameOf(argv []string) string {
	name := filepath.Base(argv[0])
	if len(argv) > 1 && wrapper().MatchString(name) && !strings.HasPrefix(argv[1], "-") &&
		!strings.Contains(argv[1], "=") {
		name = filepath.Base(argv[1])
	}
	name = strings.Trim(notInName().ReplaceAllString(strings.TrimSuffix(name, filepath.Ext(name)), "-"), "-")
	return cmp.Or(strings.ToValidUTF8(name[:min(len(name), 60)], ""), "program")
}

// source returns the configuration that sweeps a command line in the working folder.
func (o oneLine) source(argv []string, backend string) (string, error) {
	workers, err := o.workerList()
	dir, dirErr := os.Getwd()
	words := list.Map(argv, yamlText)
	var b strings.Builder
	fmt.Fprintf(&b, "# The sweep of one command line. \"experiment configs template-threads\" explains the keys.\n")
	fmt.Fprintf(&b, "name: %s\nsolvers:\n  - name: command\n", yamlText(nameOf(argv)))
	fmt.Fprintf(&b, "    argv: [%s]\n    dir: %s\n", strings.Join(words, ", "), yamlText(dir))
	for _, key := range [][2]string{{"stdin", o.stdin}, {"seconds", o.seconds}, {"expect", o.expect}} {
		if key[1] != "" {
			fmt.Fprintf(&b, "    %s: %s\n", key[0], yamlText(key[1]))
		}
	}
	fmt.Fprintf(&b, "workers: %s\nrepeats: %d\n", workers, o.repeats)
	if backend != "" {
		fmt.Fprintf(&b, "backend: [%s]\n", strings.ToLower(backend))
	}
	return b.String(), cmp.Or(err, dirErr)
}

// generatedFile is a configuration that was made from a command line, and the path at which it belongs.
type generatedFile struct{ path, source string }

// configure returns the configuration that sweeps a command line.
func (o oneLine) configure(argv []string, flags sweepFlags) (*config.Config, generatedFile, error) {
	source, err := o.source(argv, flags.Backend)
	if err != nil {
		return nil, generatedFile{}, err
	}
	// The user may have edited an earlier file, so none is replaced.
	folder := cmp.Or(flags.out, filepath.Join("results", nameOf(argv)))
	file := generatedFile{path: filepath.Join(folder, "sweep.yaml"), source: source}
	for n := 2; ; n++ {
		if old, err := os.ReadFile(file.path); err != nil || string(old) == source {
			break
		}
		file.path = filepath.Join(folder, fmt.Sprintf("sweep-%d.yaml", n))
	}
	c, err := config.Parse(file.path, source, flags.Overrides)
	return c, file, file.withoutPlace(err)
}

// withoutPlace returns the cause of an error in the file, as the user has written no file.
func (f generatedFile) withoutPlace(err error) error {
	if placed, ok := errors.AsType[fault.InFile](err); ok && placed.File == f.path {
		return fault.Requestf("%w", placed.Cause)
	}
	return err
}

// save writes the file if the sweep has made its results folder, and says how to go on from it.
func (f generatedFile) save(cmd *cobra.Command) error {
	if _, err := os.Stat(filepath.Join(filepath.Dir(f.path), "runs")); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err := atomicfile.Write(f.path, []byte(f.source)); err != nil {
		return err
	}
	// The file holds these flags' values, and the flags would override any edit to them.
	inFile := []string{"workers", "repeats", "seconds", "expect", "backend"}
	again := repeatCommand(cmd, []string{f.path}, func(flag string) bool { return slices.Contains(inFile, flag) })
	fmt.Fprintf(cmd.OutOrStdout(), "\nThe same sweep is in %s. To extend it, edit that file and run: %s\n",
		f.path, text.Shell(again...))
	return nil
}
