package option

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

const (
	// MaxBytes limits a YAML file that a user writes.
	MaxBytes = 1 << 20
	// maxNodes limits a document once its aliases are expanded.
	maxNodes = 200_000
	maxDepth = 50
)

// Parse reads one YAML document into a tree without aliases, merge keys, repeated keys or comments.
func Parse(source string) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(strings.NewReader(source))
	var document, next yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return Mapping(), nil
	} else if err != nil {
		return nil, syntaxError(source, err)
	}
	for err := decoder.Decode(&next); !errors.Is(err, io.EOF); err = decoder.Decode(&next) {
		if err != nil {
			return nil, syntaxError(source, err)
		}
		if !IsNull(next.Content[0]) {
			return nil, Errorf(&next, "a second YAML document starts here; keep one in a file")
		}
	}
	budget := maxNodes
	return flatten(document.Content[0], &budget, 0)
}

var linePrefix = lazy.Compile(`^yaml: (?:line (\d+): )?`)

// countedFromZero matches the errors of yaml.v3's parser. It counts their lines from 0, and those
// of its scanner from 1.
var countedFromZero = lazy.Compile(
	`^did not find expected (key|node content|'-' indicator|',' or|<document start>)`)

var (
	quoted = lazy.Compile(`"[^"]*"|'[^']*'`)
	// unquotedPlaceholder captures a word that has other text beside its braces.
	unquotedPlaceholder = lazy.Compile(`([^\s,\[{]+\{\w+\}[^\s,\]]*|\{\w+\}[^\s,\]}]+)`)
)

func syntaxError(source string, err error) error {
	e := &Error{Line: 1, Message: err.Error()}
	if m := linePrefix().FindStringSubmatch(e.Message); m != nil {
		e.Message = e.Message[len(m[0]):]
		if line, err := strconv.Atoi(m[1]); err == nil && countedFromZero().MatchString(e.Message) {
			e.Line = line + 1
		} else if err == nil {
			e.Line = line
		}
	}
	fix := "check the indentation, brackets and quotes from this line on"
	lines := strings.Split(source, "\n")
	if strings.Contains(e.Message, "escape") || strings.Contains(e.Message, "hexdecimal") {
		fix = `between double quotes a backslash starts an escape, so put the text in single quotes, as in '(\d+)'`
	}
	for i := max(e.Line-2, 0); i < len(lines) && strings.HasPrefix(e.Message, "did not find expected"); i++ {
		if m := unquotedPlaceholder().FindStringSubmatch(quoted().ReplaceAllString(lines[i], "q")); m != nil {
			e.Line = i + 1
			fix = fmt.Sprintf("YAML reads braces as a mapping, so put the word in quotes, as in %q", m[1])
			break
		}
	}
	for i, line := range lines {
		content := strings.TrimLeft(line, " \t\u00a0")
		indent := line[:len(line)-len(content)]
		if content != "" && content[0] != '#' && strings.Trim(indent, " ") != "" {
			e.Line, fix = i+1, "indent with plain spaces, not tabs or no-break spaces"
			break
		}
		if strings.Contains(content, ":\u00a0") {
			e.Line, fix = i+1, "put a plain space after the colon, not a no-break space"
			break
		}
	}
	e.Message = "not valid YAML: " + e.Message + "; " + fix
	return e
}

func flatten(n *yaml.Node, budget *int, depth int) (*yaml.Node, error) {
	*budget--
	if *budget < 0 || depth > maxDepth {
		return nil, Errorf(n, "with its aliases expanded the file is above the limit of %d values, %d levels deep; "+
			"use fewer aliases", maxNodes, maxDepth)
	}
	if n.Kind == yaml.AliasNode {
		return flatten(n.Alias, budget, depth+1)
	}
	*budget -= len(n.Value) / 32
	if text.HasLegacy(n.Value) {
		return nil, Errorf(n, "this value is in an unknown code page; save the file as UTF-8")
	}
	flat := &yaml.Node{Kind: n.Kind, Style: n.Style, Tag: n.Tag, Value: n.Value, Line: n.Line}
	for _, child := range n.Content {
		c, err := flatten(child, budget, depth+1)
		if err != nil {
			return nil, err
		}
		flat.Content = append(flat.Content, c)
	}
	if n.Kind == yaml.MappingNode {
		return flat, merge(flat)
	}
	return flat, nil
}

// merge resolves "<<" keys, and refuses a key that is given twice.
func merge(n *yaml.Node) error {
	var own, inherited []*yaml.Node
	lines := map[string]int{}
	for key, value := range Entries(n) {
		name := strings.ToLower(key.Value)
		if first, ok := lines[name]; ok {
			return Errorf(key, "the key %s was already given on line %d; keep one of them",
				text.Quote(key.Value), first)
		}
		lines[name] = key.Line
		if key.Tag == "!!merge" {
			inherited = Items(value)
		} else {
			own = append(own, key, value)
		}
	}
	for _, parent := range inherited {
		if parent.Kind != yaml.MappingNode {
			return Errorf(parent, "<< merges mappings only; point it at one")
		}
		for key, value := range Entries(parent) {
			name := strings.ToLower(key.Value)
			if _, ok := lines[name]; !ok {
				lines[name] = key.Line
				own = append(own, key, value)
			}
		}
	}
	n.Content = own
	return nil
}

// Locate turns an Error into a request error that names the file and line, or else the flag that
// the value came from. Other errors pass through.
func Locate(err error, file, flag string) error {
	e, ok := errors.AsType[*Error](err)
	switch {
	case !ok:
		return err
	case e.Line == 0:
		return fault.At(flag, 0, "%s", e.Message)
	default:
		return fault.At(file, e.Line, "%s", e.Message)
	}
}
