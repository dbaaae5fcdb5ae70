package config

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/configs"
	"lpscale/harness/catalog"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// presetKeys are the keys that the entry of a preset has besides those of a command.
type presetKeys struct {
	Method  string   `yaml:"method" doc:"One of the preset's methods; by default its first"`
	Args    []string `yaml:"args" doc:"Further arguments for the program"`
	Program string   `yaml:"program" doc:"The path of the program, if it is not on the PATH"`
}

// presetEntry has all the keys of a preset's entry.
type presetEntry struct {
	presetKeys
	Command
}

// PresetNames lists the shipped commands that can be named like solvers. A registered solver hides one of its name.
func PresetNames() []string {
	return slices.DeleteFunc(configs.Presets(), func(name string) bool {
		return slices.Contains(catalog.SolverNames(), name)
	})
}

// readPreset returns the keys that a preset gives a command, and those that each of its methods adds.
func readPreset(name string) (shared, methods *yaml.Node, err error) {
	source, _ := configs.Preset(name)
	if shared, err = option.Parse(source); err != nil {
		return nil, nil, err
	}
	methods = option.Get(shared, "methods")
	option.Delete(shared, "methods")
	return shared, methods, nil
}

func methodNames(methods *yaml.Node) (names []string) {
	for name := range option.Entries(methods) {
		names = append(names, name.Value)
	}
	return names
}

// decodePreset lays an entry over the keys of its method, and those over the keys of its preset.
func decodePreset(entry *yaml.Node) (*Command, error) {
	name := nameOf(entry)
	shared, methods, err := readPreset(name)
	if err != nil {
		return nil, err
	}
	var keys presetKeys
	if err := option.Decode(entry, &keys, append(option.Keys(Command{}), "name")...); err != nil {
		return nil, err
	}
	names := methodNames(methods)
	method := names[0]
	if keys.Method != "" {
		method = strings.ToLower(strings.TrimSpace(keys.Method))
	}
	if !slices.Contains(names, method) {
		return nil, option.Errorf(option.Get(entry, "method"), "%s has no method %s; %s",
			name, text.Quote(keys.Method), text.Suggest(method, names))
	}
	if args := option.Get(entry, "args"); len(keys.Args) > 0 && isUnsplit(args, keys.Args) {
		return nil, option.Errorf(args, "no shell splits args; list each argument, as in [--presolve, off]")
	}
	preset := overlaid(shared, option.Get(methods, method))
	option.Put(preset, "label", option.Text(name))
	keys.insertInto(preset)
	option.SetLine(preset, entry.Line)
	command := overlaid(preset, entry)
	option.Delete(command, option.Keys(keys)...)
	c, err := decodeCommand(command)
	if err == nil {
		c.preset = presetChoice{method: method, isDefault: method == names[0], args: strings.Join(keys.Args, " ")}
	}
	return c, err
}

// insertInto puts the program and the further arguments into the command lines of a preset.
func (k presetKeys) insertInto(preset *yaml.Node) {
	for _, key := range []string{"argv", "read_only"} {
		line := option.Get(preset, key)
		if k.Program != "" {
			line.Content[0] = option.Text(k.Program)
		}
		if at := slices.IndexFunc(line.Content, func(word *yaml.Node) bool { return word.Value == "{args}" }); at >= 0 {
			args := make([]*yaml.Node, len(k.Args))
			for i, arg := range k.Args {
				args[i] = option.Text(arg)
			}
			line.Content = slices.Replace(line.Content, at, at+1, args...)
		}
	}
}

// presetChoice is what the entry of a preset has chosen. It is zero for any other command.
type presetChoice struct {
	method, args string
	isDefault    bool
}

// IsPreset reports whether the command is a shipped one.
func (c *Command) IsPreset() bool { return c.preset.method != "" }
