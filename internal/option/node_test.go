package option

import (
	"testing"

	"lpscale/internal/testenv"
)

func TestSet(t *testing.T) {
	const list = "l: [{name: a}, {generator: b}]"
	for _, test := range []struct{ source, assignment, want string }{
		{"a: 1", "a=2", "{a: 2}"},
		{"a: 1", " A = 2 ", "{a: 2}"},
		{"a: 1", "b.c=2", "{a: 1, b: {c: 2}}"},
		{"a:", "a.b=2", "{a: {b: 2}}"},
		{"a: {b: 1, c: 1}", "a.b=2", "{a: {b: 2, c: 1}}"},
		{"a: {b: 1}", "a={c: 2}", "{a: {c: 2}}"},
		{"", "a=[1,2]", "{a: [1, 2]}"},
		{"", "a='x'", "{a: x}"},
		{"", "a=x=y", "{a: x=y}"},
		{"", "a=x #y", "{a: x #y}"},
		{"", "a=[x", "{a: [x}"},
		{"l: [1, 2]", "l.1=3", "{l: [1, 3]}"},
		{list, "l.0.n=1", "{l: [{name: a, n: 1}, {generator: b}]}"},
		{list, "l.A.n=1", "{l: [{name: a, n: 1}, {generator: b}]}"},
		{list, "l.b.n=1", "{l: [{name: a}, {generator: b, n: 1}]}"},
		{list, "l.n=1", "{l: [{name: a, n: 1}, {generator: b, n: 1}]}"},
	} {
		n := mustParse(t, test.source)
		err := Set(n, test.assignment)
		if got := format(n); err != nil || got != test.want {
			t.Errorf("%q on %q: got %s, %v; want %s", test.assignment, test.source, got, err, test.want)
		}
	}
}

func TestSetErrors(t *testing.T) {
	for _, test := range []struct{ assignment, want string }{
		{"a", "is not of the form KEY=VALUE"},
		{"=1", "is not of the form KEY=VALUE"},
		{"a.b=1", `cannot set "b" inside the single value "1"`},
		{"l.2=1", "the list has no item 2"},
		{"l.-1=1", "the list has no item -1"},
	} {
		err := Set(mustParse(t, "a: 1\nl: [x, y]"), test.assignment)
		checkError(t, test.assignment, err, 0, test.want)
	}
}

func TestSetCopiesTheValueForEachItem(t *testing.T) {
	n := mustParse(t, "l: [{}, {}]")
	testenv.Must(t, Set(n, "l.m={p: 1}"))
	testenv.Must(t, Set(n, "l.0.m.p=2"))
	const want = "{l: [{m: {p: 2}}, {m: {p: 1}}]}"
	if got := format(n); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Line 0 makes Locate name the flag and not the file.
func TestSetValuesHaveNoLine(t *testing.T) {
	for _, assignment := range []string{"count=0", "sizes=[1, 0]"} {
		n := mustParse(t, "count: 1\nsizes: [1]")
		testenv.Must(t, Set(n, assignment))
		checkError(t, assignment, Decode(n, new(settings)), 0, "write at least 1")
	}
}
