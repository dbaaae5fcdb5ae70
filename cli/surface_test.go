package cli

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lpscale/harness"
	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/option"
	"lpscale/internal/testenv"
	"lpscale/slurm"
)

var release = flag.String("release", "", "record the present surface as that of a new release with this `name`")

// The surface is what scripts rely on and the Go API check cannot see: commands, flags, configuration
// keys with their values and defaults, and JSON fields. Each release's is a file of one item a line.
func TestEveryReleasedCommandFlagKeyAndJSONFieldRemains(t *testing.T) {
	now := surface(t)
	if *release != "" {
		f, err := os.OpenFile("testdata/surface/"+*release+".txt", os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666)
		testenv.Must(t, err)
		fmt.Fprintln(f, strings.Join(now, "\n"))
		testenv.Must(t, f.Close())
	}
	files, _ := filepath.Glob("testdata/surface/*.txt")
	if len(files) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, file := range files {
		released, err := os.ReadFile(file)
		testenv.Must(t, err)
		for item := range strings.SplitSeq(strings.TrimSpace(string(released)), "\n") {
			if !slices.Contains(now, item) {
				t.Errorf("%s has %q, which is gone or changed", file, item)
			}
		}
	}
}

func surface(t *testing.T) []string {
	data, err := config.Schema()
	testenv.Must(t, err)
	var schema option.Schema
	testenv.Must(t, json.Unmarshal(data, &schema))
	items := slices.Concat(
		commandItems(rootCommand()),
		keyItems("", &schema),
		keyItems(" profile", option.SchemaOf(config.Profile{}, false)),
		siteItems(t, &schema),
		fieldItems("record", reflect.TypeFor[store.Record]()),
		fieldItems("summary", reflect.TypeFor[analysis.Summary]()),
		fieldItems("check", reflect.TypeFor[analysis.Comparison]()),
		fieldItems("solve", reflect.TypeFor[harness.Solution]()),
		fieldItems("status", reflect.TypeFor[slurm.Status]()),
		fieldItems("history", reflect.TypeFor[analysis.History]()),
		fieldItems("bisect", reflect.TypeFor[analysis.Bisection]()),
		fieldItems("calibrate", reflect.TypeFor[harness.CollectiveErrors]()),
	)
	slices.Sort(items)
	return slices.Compact(items)
}

func commandItems(cmd *cobra.Command) []string {
	cmd.InitDefaultVersionFlag()
	items := []string{"command " + cmd.CommandPath()}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		items = append(items, fmt.Sprintf("flag %s --%s %s %q", cmd.CommandPath(), f.Name, f.Value.Type(), f.DefValue))
		if f.Shorthand != "" {
			items = append(items, fmt.Sprintf("flag %s -%s is --%s", cmd.CommandPath(), f.Shorthand, f.Name))
		}
	})
	for _, sub := range cmd.Commands() {
		items = append(items, commandItems(sub)...)
	}
	return items
}

var defaultValue = regexp.MustCompile(`\(default (.*)\)$`)

func keyItems(path string, s *option.Schema) []string {
	var items []string
	for _, word := range s.Enum {
		items = append(items, "value"+path+" "+word)
	}
	if m := defaultValue.FindStringSubmatch(s.Description); m != nil {
		items = append(items, "default"+path+" "+m[1])
	}
	for _, choice := range s.AnyOf {
		items = append(items, keyItems(path, choice)...)
	}
	// An entry's options go under the name of its solver or generator.
	for _, key := range []string{"name", "generator"} {
		if name := s.Properties[key]; name != nil && len(name.Enum) == 1 {
			path += " " + name.Enum[0]
		}
	}
	for key, property := range s.Properties {
		items = append(items, "key"+path+" "+key)
		items = append(items, keyItems(path+" "+key, property)...)
	}
	return items
}

// siteItems lists the keys that a site file accepts in its sections. The schema does not describe those sections, so
// each key of the configuration's own sections is tried in a site file.
func siteItems(t *testing.T, schema *option.Schema) []string {
	const sweep = "{problems: 'hypercube:4', solvers: alfamove, workers: 1, " +
		"slurm: {tasks_per_node: 2}, mpi: {tasks_per_node: 2}}"
	dir := t.TempDir()
	// accepts reports whether the key can be set to one of its own words, or to a value of some usual type.
	accepts := func(section, key string, words ...string) bool {
		return slices.ContainsFunc(append(words, "1", "true", `[run, "{ranks}"]`, "[--nice]"), func(value string) bool {
			site := testenv.WriteFile(t, dir, "site.yaml", fmt.Sprintf("%s: {%s: %s}", section, key, value))
			_, err := config.Parse("s.yaml", sweep, config.Overrides{Site: site})
			return err == nil
		})
	}
	var items []string
	for _, section := range []string{config.Slurm, config.MPI} {
		if accepts(section, "no_such_key") {
			t.Fatalf("a site file accepts any key under %s, so its keys cannot be listed", section)
		}
		for key, property := range schema.Properties[section].Properties {
			words := slices.Clone(property.Enum)
			for _, choice := range property.AnyOf {
				words = append(words, choice.Enum...)
			}
			if accepts(section, key, words...) {
				items = append(items, "key site "+section+" "+key)
			}
		}
	}
	return items
}

func fieldItems(path string, t reflect.Type) []string {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return fieldItems(path, t.Elem())
	case kind == reflect.Slice, kind == reflect.Array:
		return fieldItems(path+"[]", t.Elem())
	case kind == reflect.Map:
		return append(fieldItems(path+"{}", t.Elem()), fmt.Sprintf("json %s map", path))
	case kind != reflect.Struct, t == reflect.TypeFor[time.Time]():
		return []string{fmt.Sprintf("json %s %s", path, kind)}
	}
	var items []string
	for f := range t.Fields() {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		switch {
		case f.Anonymous && name == "":
			items = append(items, fieldItems(path, f.Type)...)
		case name != "" && name != "-":
			items = append(items, fieldItems(path+"."+name, f.Type)...)
			if options == "" {
				items = append(items, fmt.Sprintf("json %s.%s is never left out", path, name))
			}
		}
	}
	return items
}
