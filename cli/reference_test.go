package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"lpscale/harness/config"
	"lpscale/internal/option"
	"lpscale/internal/testenv"
)

// generated matches a part of the manual that is made from the code.
var generated = regexp.MustCompile(`(?s)<!-- generated: ([^>]*) -->\n.*?<!-- end -->`)

func TestTheManualsTablesOfFlagsAndKeysAreCurrent(t *testing.T) {
	data, err := config.Schema()
	testenv.Must(t, err)
	var schema option.Schema
	testenv.Must(t, json.Unmarshal(data, &schema))
	lacking := map[string]bool{"commands": true, "keys": true, "profile": true}
	for _, list := range []string{"solvers", "problems"} {
		for _, entry := range mappings(schema.Properties[list]) {
			lacking["keys "+list+" "+entryName(entry)] = entryName(entry) != ""
		}
	}
	paths, _ := filepath.Glob("../docs/*/*.md")
	for _, path := range paths {
		old, err := os.ReadFile(path)
		testenv.Must(t, err)
		page := generated.ReplaceAllStringFunc(string(old), func(part string) string {
			name := generated.FindStringSubmatch(part)[1]
			delete(lacking, name)
			return fmt.Sprintf("<!-- generated: %s -->\n%s<!-- end -->", name, generate(t, name, &schema))
		})
		if *update {
			testenv.Must(t, os.WriteFile(path, []byte(page), 0o666))
		} else if page != string(old) {
			t.Errorf("a table in %s is stale; run: go test ./cli -update", path)
		}
	}
	for name, isNeeded := range lacking {
		if isNeeded {
			t.Errorf("no page of the manual has <!-- generated: %s -->", name)
		}
	}
}

func generate(t *testing.T, name string, s *option.Schema) string {
	switch name {
	case "commands":
		return commandTables()
	case "profile":
		return keyTable(option.SchemaOf(config.Profile{}, false), nil)
	}
	var skipped []string
	for _, word := range strings.Fields(name)[1:] {
		var next *option.Schema
		for _, m := range mappings(s) {
			if entryName(m) == word {
				next = m
				skipped = sharedKeys(word, s)
			}
			next = cmp.Or(next, m.Properties[word])
		}
		s = next
		if s == nil {
			t.Fatalf("the manual asks for %q, which the schema lacks", name)
		}
	}
	return keyTable(mappings(s)[0], skipped)
}

// sharedKeys lists the keys of an entry that the manual describes elsewhere. These are the keys that every entry has,
// and for a preset also the keys of a command.
func sharedKeys(name string, entries *option.Schema) []string {
	keys := []string{
		"name", "generator", "drift", "workers", "nodes", "repeats", "timeout", "backend", "sim",
		"status", "optimum", "minimum", "maximum",
	}
	for _, m := range mappings(entries) {
		if entryName(m) == config.CommandSolver && slices.Contains(config.PresetNames(), name) {
			keys = slices.AppendSeq(keys, maps.Keys(m.Properties))
		}
	}
	return keys
}

// mappings returns the alternatives of a schema that have keys.
func mappings(s *option.Schema) (all []*option.Schema) {
	if s.Properties != nil {
		return []*option.Schema{s}
	}
	for _, choice := range s.AnyOf {
		all = append(all, mappings(choice)...)
	}
	return all
}

// entryName returns the name of the solver or generator that a mapping is for, or nothing.
func entryName(s *option.Schema) string {
	if name := cmp.Or(s.Properties["name"], s.Properties["generator"]); name != nil && len(name.Enum) == 1 {
		return name.Enum[0]
	}
	return ""
}

func keyTable(s *option.Schema, skipped []string) string {
	table := "| Key | Values | Default | Meaning |\n|---|---|---|---|\n"
	for _, key := range slices.Sorted(maps.Keys(s.Properties)) {
		if slices.Contains(skipped, key) || key == "plan" {
			continue
		}
		meaning, fallback := s.Properties[key].Description, ""
		if m := defaultValue.FindStringSubmatch(meaning); m != nil {
			meaning = strings.TrimSuffix(meaning, " "+m[0])
			fallback = "`" + m[1] + "`"
		}
		if slices.Contains(s.Required, key) {
			fallback = "Required"
		}
		values := ""
		if mappings(s.Properties[key]) == nil {
			values = strings.Join(slices.Compact(valuesOf(s.Properties[key])), ", ")
		}
		if values == "`true`, `false`" {
			fallback = cmp.Or(fallback, "`false`")
		}
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", key, values, fallback, cell(meaning))
	}
	return table
}

// valuesOf describes the words or numbers that a key takes. Free text needs no description.
func valuesOf(s *option.Schema) (values []string) {
	for _, word := range s.Enum {
		values = append(values, "`"+word+"`")
	}
	switch {
	case s.Enum != nil:
	case s.Type == "boolean":
		return []string{"`true`, `false`"}
	case s.Minimum != nil && s.Maximum != nil && *s.Minimum == *s.Maximum:
		return nil // the one number is among the key's words too
	case s.Minimum != nil && s.Maximum != nil:
		return []string{fmt.Sprintf("%.10g to %.10g", *s.Minimum, *s.Maximum)}
	case s.Minimum != nil:
		return []string{fmt.Sprintf("from %g", *s.Minimum)}
	case slices.ContainsFunc(s.AnyOf, func(c *option.Schema) bool { return c.Type == "string" && c.Enum == nil }):
		return nil
	}
	for _, choice := range s.AnyOf {
		values = append(values, valuesOf(choice)...)
	}
	return values
}

func cell(text string) string {
	return strings.NewReplacer("|", `\|`, "*", `\*`).Replace(strings.ToUpper(text[:1]) + text[1:])
}

func commandTables() string {
	var b strings.Builder
	for _, cmd := range rootCommand().Commands() {
		if cmd.Hidden || cmd.Name() == "help" || cmd.Name() == "completion" {
			continue
		}
		fmt.Fprintf(&b, "\n## %s\n\n`experiment %s`\n\n%s\n", cmd.Name(), cmd.Use, cmp.Or(cmd.Long, cmd.Short+"."))
		if cmd.Flags().HasFlags() {
			b.WriteString("\n| Flag | Default | Meaning |\n|---|---|---|\n")
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			value, usage := pflag.UnquoteUsage(f)
			name := strings.TrimSpace("--" + f.Name + " " + value)
			fallback := ""
			if f.Shorthand != "" {
				name = "-" + f.Shorthand + ", " + name
			}
			if !slices.Contains([]string{"", "false", "[]", "0", "0s"}, f.DefValue) {
				fallback = "`" + f.DefValue + "`"
			}
			fmt.Fprintf(&b, "| `%s` | %s | %s |\n", name, fallback, cell(usage))
		})
	}
	return b.String()
}
