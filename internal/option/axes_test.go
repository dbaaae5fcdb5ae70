package option

import (
	"slices"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"lpscale/internal/testenv"
)

func TestAxes(t *testing.T) {
	for _, test := range []struct {
		source string
		target any
		want   []string
	}{
		{"count: 1", settings{}, nil},
		{"step: [1]\ncount: [1, 2]", settings{}, []string{"step=[1]", "count=[1, 2]"}},
		{"network: {hops: [1, 2]}", &settings{}, []string{"network.hops=[1, 2]"}},
		{"network: [{hops: 1}, {hops: 2}]", settings{}, []string{"network=[{hops: 1}, {hops: 2}]"}},
		{"SIZES: [1, 2]", &settings{}, nil},
		{"sizes: []", settings{}, nil},
		{"sizes: [1, 2]", nil, []string{"sizes=[1, 2]"}},
	} {
		found, err := Axes(mustParse(t, test.source), test.target)
		var got []string
		for _, axis := range found {
			values := &yaml.Node{Kind: yaml.SequenceNode, Content: axis.Values}
			got = append(got, strings.Join(axis.Path, ".")+"="+format(values))
		}
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%q: got %q, %v; want %q", test.source, got, err, test.want)
		}
	}
}

func TestCross(t *testing.T) {
	for _, test := range []struct {
		source string
		want   []string
	}{
		{"a: 1", []string{"{a: 1}"}},
		{"a: [1, 2]\nb: 0", []string{"{a: 1, b: 0}", "{a: 2, b: 0}"}},
		{"a: [1, 2]\nb: {c: [x, y]}", []string{
			"{a: 1, b: {c: x}}", "{a: 1, b: {c: y}}", "{a: 2, b: {c: x}}", "{a: 2, b: {c: y}}",
		}},
	} {
		n := mustParse(t, test.source)
		before := format(n)
		found, err := Axes(n, nil)
		testenv.Must(t, err)
		combinations, err := Cross(n, found)
		var got []string
		for _, c := range combinations {
			got = append(got, format(c))
		}
		if err != nil || !slices.Equal(got, test.want) {
			t.Errorf("%q: got %q, %v; want %q", test.source, got, err, test.want)
		}
		if after := format(n); after != before {
			t.Errorf("%q: the input became %s", test.source, after)
		}
	}
}

func TestExpand(t *testing.T) {
	list := func(length int) string { return "[" + strings.Repeat("0,", length) + "]" }

	all, err := Expand(nil, settings{})
	if err != nil || len(all) != 1 || all[0] != nil {
		t.Errorf("nil: got %v, %v; want one nil", all, err)
	}
	all, err = Expand(mustParse(t, "a: "+list(100)+"\nb: "+list(100)), nil)
	if err != nil || len(all) != maxCombinations {
		t.Errorf("at the limit: got %d combinations, %v; want %d", len(all), err, maxCombinations)
	}
	_, err = Expand(mustParse(t, "a: "+list(100)+"\nb: "+list(101)), nil)
	checkError(t, "above the limit", err, 1, "more than the limit of 10000 combinations")
	_, err = Expand(mustParse(t, "network:\n  hops: []"), settings{})
	checkError(t, "empty list", err, 2, "the list of hops is empty")
}
