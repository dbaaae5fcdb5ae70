package option

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"lpscale/internal/fault"
)

// format returns a tree on one line, in flow style without quotes.
func format(n *yaml.Node) string {
	if n == nil {
		return "nil"
	}
	var parts []string
	switch n.Kind {
	case yaml.MappingNode:
		for key, value := range Entries(n) {
			parts = append(parts, key.Value+": "+format(value))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case yaml.SequenceNode:
		for _, item := range n.Content {
			parts = append(parts, format(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case yaml.AliasNode:
		return "*" + n.Value
	default:
		return n.Value
	}
}

// nestedLists returns depth lists inside one another.
func nestedLists(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }

func TestParse(t *testing.T) {
	for _, test := range []struct{ name, source, want string }{
		{"empty", "", "{}"},
		{"only a comment", "# nothing\n", "{}"},
		{"block style", "a: 1 # one\nb:\n- x\n- y", "{a: 1, b: [x, y]}"},
		{"empty second document", "---\na: 1\n---\n", "{a: 1}"},
		{"alias", "a: &x [1, 2]\nb: *x", "{a: [1, 2], b: [1, 2]}"},
		{"merge", "a: &x {p: 1}\nb: {<<: *x, q: 2}", "{a: {p: 1}, b: {q: 2, p: 1}}"},
		{"own key wins in any case", "{<<: {p: 1, q: 1}, P: 2}", "{P: 2, q: 1}"},
		{"first parent wins", "<<: [{p: 1}, {p: 2, q: 2}]", "{p: 1, q: 2}"},
		{"merge in a parent", "<<: {<<: {p: 1}, q: 2}", "{q: 2, p: 1}"},
		{"quoted merge key", `"<<": {p: 1}`, "{<<: {p: 1}}"},
		{"same key in two mappings", "a: {a: 1}", "{a: {a: 1}}"},
		{"deepest nesting", nestedLists(maxDepth + 1), nestedLists(maxDepth + 1)},
	} {
		n, err := Parse(test.source)
		if got := format(n); err != nil || got != test.want {
			t.Errorf("%s: got %s, %v; want %s", test.name, got, err, test.want)
		}
	}
}

func TestParseCopiesAliases(t *testing.T) {
	n := mustParse(t, "a: &x {p: 1}\nb: *x")
	Get(Get(n, "b"), "p").Value = "2"
	const want = "{a: {p: 1}, b: {p: 2}}"
	if got := format(n); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestParseErrors(t *testing.T) {
	// Each list holds ten of the one before, so that the last expands to over a million values.
	manyValues := "[&a0 x"
	for i := range 6 {
		manyValues += fmt.Sprintf(", &a%d [%s]", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 10))
	}
	manyValues += "]"
	muchText := "[&a " + strings.Repeat("x", 32_000) + strings.Repeat(", *a", maxNodes/1000) + "]"

	for _, test := range []struct {
		name, source string
		line         int
		want         string
	}{
		{"repeated key", "a: 1\nb: 2\na: 3", 3, `the key "a" was already given on line 1`},
		{"repeated key in another case", "m:\n  a: 1\n  A: 2", 3, "already given on line 2"},
		{"merge of a scalar", "a: 1\n<<: 3", 2, "merges mappings only"},
		{"second document", "a: 1\n---\nb: 2", 2, "a second YAML document"},
		{"scanner error", "a: 1\nb: c: d", 2, "not valid YAML: mapping values are not allowed"},
		{"parser error", "a: 1\nb: [1, 2\nc: 3", 2, "not valid YAML: did not find expected ','"},
		{"tab", "a:\n  b: 1\n\tc: 2", 3, "indent with plain spaces"},
		{"no-break space", "a: 1\nb:\u00a02\nc: 3", 2, "put a plain space after the colon"},
		{"unknown code page", "a: 1\nb: caf\uf7e9", 2, "unknown code page"},
		{"too deep", nestedLists(maxDepth + 2), 1, "above the limit"},
		{"alias of itself", "&a [*a]", 1, "above the limit"},
		{"too many values", manyValues, 1, "above the limit"},
		{"too much text", muchText, 1, "above the limit"},
	} {
		_, err := Parse(test.source)
		checkError(t, test.name, err, test.line, test.want)
	}
}

func TestLocate(t *testing.T) {
	for _, test := range []struct {
		err       error
		want      string
		isRequest bool
	}{
		{&Error{Line: 3, Message: "bad"}, "f.yaml:3: bad", true},
		{&Error{Message: "bad"}, "--set: bad", true},
		{errors.New("other"), "other", false},
	} {
		got := Locate(test.err, "f.yaml", "--set")
		if got.Error() != test.want || fault.IsRequest(got) != test.isRequest {
			t.Errorf("got %q, want %q (request error: %t)", got, test.want, test.isRequest)
		}
	}
}
