package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/placeholder"
	"lpscale/internal/text"
)

func decodeCommand(entry *yaml.Node) (*Command, error) {
	c := new(Command)
	if err := option.Decode(entry, c, "name"); err != nil {
		return nil, err
	}
	argv := option.Get(entry, "argv")
	if isUnsplit(argv, c.Argv) {
		return nil, option.Errorf(argv,
			`no shell splits argv; list the program and each argument, as in [./app, --threads, "{workers}"]`)
	}
	return c, cmp.Or(c.checkResult(entry), c.checkMetrics(entry), c.checkPlaceholders(entry),
		c.readTemplates(entry), c.checkAnswer(entry))
}

func (c *Command) checkResult(entry *yaml.Node) error {
	key, pattern := "seconds", c.Seconds
	if c.Rate != "" {
		key, pattern = "rate", c.Rate
	}
	switch prepare := option.Get(entry, "prepare"); {
	case c.Seconds != "" && c.Rate != "":
		return option.Errorf(option.Get(entry, "rate"), "seconds and rate each give the result; keep one of them")
	case pattern != "" && pattern.Regexp().NumSubexp() == 0:
		return option.Errorf(option.Get(entry, key),
			"%s has no group; put parentheses around the number, as in 'Time: ([0-9.]+)'", key)
	case pattern == "" && c.Phases == nil && c.Unit+c.Match != "":
		return option.Errorf(cmp.Or(option.Get(entry, "unit"), option.Get(entry, "match")),
			"unit and match are about what seconds or rate finds; add one of those, or remove these")
	case c.Rate == "" && c.Unit != "" && text.TimeUnit(c.Unit) == 0:
		return option.Errorf(option.Get(entry, "unit"), "%s is no unit of time; write ns, us, ms, s, min or h, "+
			"or use rate for a throughput", text.Quote(c.Unit))
	case c.Output != "" && !filepath.IsLocal(c.Output):
		return option.Errorf(option.Get(entry, "output"), "output %s is outside the working folder; "+
			"name a file within it", text.Quote(c.Output))
	case prepare != nil && isUnsplit(prepare, c.Prepare):
		return option.Errorf(prepare, "no shell splits prepare; list the program and each argument, as in [make, app]")
	}
	return nil
}

// isUnsplit reports whether a command line is empty, or was written as one string.
func isUnsplit(n *yaml.Node, words []string) bool {
	return n.Kind != yaml.SequenceNode && strings.Contains(n.Value, " ") || len(words) == 0 || words[0] == ""
}

// knownNames returns the names of all placeholders.
func (c *Command) knownNames() []string {
	known := slices.Concat(reservedPlaceholders, otherPlaceholders)
	for _, p := range slices.Concat(c.Params, c.own) {
		known = append(known, p.Name)
	}
	for _, p := range c.Paired {
		known = append(known, p.Name)
	}
	return known
}

func (c *Command) checkPlaceholders(entry *yaml.Node) error {
	known := c.knownNames()
	for i, name := range known[len(reservedPlaceholders)+len(otherPlaceholders):] {
		at := option.Get(entry, "params")
		if i >= len(c.Params) {
			at = option.Get(entry, "paired")
		}
		if slices.Contains(reservedPlaceholders, name) {
			return option.Errorf(at, "{%s} is set by the sweep; give the parameter another name", name)
		}
		if i >= len(c.Params) && c.Params.has(name) {
			return option.Errorf(at, "%s is both in params and in paired; keep one of them", name)
		}
	}
	return checkKnown(option.Get(entry, "argv"), placeholder.Command.Names(c.words()...), known)
}

var (
	arithmetic = lazy.Compile(`(?:^|[^$])(\{[\w. ()]*[-+*/%^][-+*/%^\w. ()]*\})`)
	anyName    = lazy.Compile(`[A-Za-z_]\w*`)
)

// Doubts returns what is legal, but most likely a mistake.
func (c *Command) Doubts() []string {
	var doubts []string
	known := c.knownNames()
	texts := c.words()
	for _, t := range c.Templates {
		texts = append(texts, t.content)
		for _, name := range t.placeholders {
			isNear := func(k string) bool { return len(name) > 4 && text.IsNear(name, k) }
			if i := slices.IndexFunc(known, isNear); i >= 0 && !slices.Contains(known, name) {
				doubts = append(doubts, fmt.Sprintf("%s holds {%s}, which is left as it is; did you mean {%s}?",
					t.File, name, known[i]))
			}
		}
	}
	for _, t := range texts {
		for _, m := range arithmetic().FindAllStringSubmatch(t, 100) {
			isKnown := func(word string) bool { return slices.Contains(known, word) }
			if slices.ContainsFunc(anyName().FindAllString(m[1], -1), isKnown) {
				doubts = append(doubts, m[1]+" is passed on as it is, as placeholders do no arithmetic; "+
					"list its value for each worker count under paired")
			}
		}
	}
	return doubts
}
