package config

import (
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/internal/placeholder"
)

// Moved returns the configuration as YAML for another copy of its programs, with effort times the repeats. move
// rewrites each word of a command, which runs in the folder dir. The problems stay where they are, and the figures and
// tables are left out.
func (c *Config) Moved(move func(word, dir string) string, effort int) ([]byte, error) {
	root := option.Clone(c.resolved)
	option.Delete(root, option.Keys(presentationKeys{})...)
	sections := withBackendSections(root)
	entries := slices.Concat(option.Items(option.Get(root, "solvers")), option.Items(option.Get(root, "problems")))
	for _, entry := range entries {
		sections = append(sections, option.Get(entry, Sim))
		if !slices.Contains(optionsOf(entry), "repeats") {
			sections = append(sections, entry)
		}
		if dirs := option.Get(entry, "dir"); dirs != nil && isProgram(entry) {
			dir := option.Items(dirs)[0].Value
			for key, value := range option.Entries(entry) {
				if slices.Contains(pathKeys, strings.ToLower(key.Value)) {
					rewriteValues(value, func(word string) string { return move(word, dir) })
				}
			}
		}
	}
	for _, owner := range []*yaml.Node{root, option.Get(root, siteKey)} {
		setup := option.Get(option.Get(owner, Slurm), "setup")
		rewriteValues(setup, func(line string) string { return move(line, c.Dir) })
	}
	for _, section := range sections {
		rewriteValues(option.Get(section, "repeats"), func(repeats string) string {
			n, _ := strconv.ParseFloat(repeats, 64) // the decoder has accepted it
			return strconv.Itoa(int(n) * effort)
		})
	}
	return option.Marshal(root)
}

// pathKeys are the keys of a command whose values may name files.
var pathKeys = []string{
	"args", "argv", "dir", "env", "inputs", "paired", "params", "prepare", "program", "read_only", "stdin", "templates",
}

// rewriteValues changes each value within a node, which may be nil.
func rewriteValues(n *yaml.Node, change func(string) string) {
	if n == nil {
		return
	}
	if n.Kind == yaml.ScalarNode && !option.IsNull(n) {
		n.Value = change(n.Value)
	}
	for i, child := range n.Content {
		if n.Kind != yaml.MappingNode || i%2 == 1 {
			rewriteValues(child, change)
		}
	}
}

// ReadFiles returns the absolute paths of the files that inputs names at any worker count, and those of stdin and the
// templates.
func (c *Command) ReadFiles() (inputs, others []string) {
	matches := func(patterns ...string) (paths []string) {
		for _, pattern := range slices.DeleteFunc(slices.Clone(patterns), isNoOwnFile) {
			files, _ := c.glob(placeholder.Command.Mask(pattern, "*")) // the plan reports a faulty pattern
			for _, file := range files {
				paths = append(paths, absolute(file, c.Dir))
			}
		}
		return paths
	}
	others = matches(c.Stdin)
	for _, t := range c.Templates {
		others = append(others, matches(t.File)...)
	}
	return matches(c.Inputs...), others
}
