package dimension

import (
	"slices"
	"testing"
)

func TestJoinKeepsKeysApartAndLetsANameKeepItsKey(t *testing.T) {
	joined := Join(
		List{{Key: "solver", Value: "cg", Role: Problem}, {Key: "n", Value: "4", Role: Problem}},
		List{Name(Method, "solver", "command"), {Key: "n", Value: "9", Role: Method}},
	)
	for key, want := range map[string]string{"solver": "command", "problem.solver": "cg", "n": "4", "method.n": "9"} {
		if got := joined.Get(key); got != want {
			t.Errorf("%s is %q, want %q", key, got, want)
		}
	}
}

func TestAnIDIgnoresOrderAndDefaultsButNoPunctuation(t *testing.T) {
	a := Dimension{Key: "a", Value: "1"}
	b := Dimension{Key: "b", Value: "2"}
	if (List{a, b}).ID() != (List{b, {Key: "c", Value: "3", IsDefault: true}, a}).ID() {
		t.Error("the order or a default changes the ID")
	}
	for _, value := range []string{"1,b=2", `1""b""2`} {
		if (List{a, b}).ID() == (List{{Key: "a", Value: value}}).ID() {
			t.Errorf("the value %s passes for two dimensions", value)
		}
	}
}

func TestDifferencesNameEachSeriesByWhatTellsItApart(t *testing.T) {
	cube := Name(Problem, "problem", "hypercube")
	schedule := func(value string, isDefault bool) Dimension {
		return Dimension{Key: "schedule", Value: value, Role: Method, IsDefault: isDefault}
	}
	machine := Name(Platform, "machine", "lomonosov-2")
	for _, test := range []struct {
		lists  []List
		own    []string
		shared string
	}{
		{
			[]List{{cube, schedule("shuffled", true)}, {cube, schedule("block", false)}},
			[]string{"schedule = shuffled", "schedule = block"},
			"hypercube",
		},
		{
			[]List{
				{schedule("shuffled", true), Name(Platform, "backend", "local")},
				{schedule("shuffled", true), Name(Platform, "backend", "sim"), machine},
			},
			[]string{"local", "sim"},
			"",
		},
	} {
		own, shared := Differences(test.lists)
		if got := []string{own[0].String(), own[1].String()}; !slices.Equal(got, test.own) ||
			shared.String() != test.shared {
			t.Errorf("got %q and %q, want %q and %q", got, shared, test.own, test.shared)
		}
	}
}

func TestPathNamesAreWhatLiesBelowTheCommonFolder(t *testing.T) {
	for _, test := range [][2][]string{
		{{"/a/old", "/a/new"}, {"old", "new"}},
		{{"/a/old/build", "/a/new/build"}, {"old/build", "new/build"}},
		{{"/a/run", "/a/run2"}, {"run", "run2"}},
		{{"/a", "/a/b"}, {".", "b"}},
	} {
		if got := PathNames(test[0]); !slices.Equal(got, test[1]) {
			t.Errorf("%q are named %q, want %q", test[0], got, test[1])
		}
	}
}
