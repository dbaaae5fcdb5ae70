package store

import (
	"errors"
	"io/fs"
	"os"
	"reflect"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

func weakManifest() Manifest {
	return Manifest{Format: Format, Name: "m", Seed: 3, Series: []Series{{
		Identity: Identity{Problem: "a to b", Solver: "s", Options: "x=1", Backend: "sim", Weak: true, Predicted: true},
		Workers:  []int{1, 2},
		Repeats:  2,
		Keys:     []string{"a", "b"},
		Builds:   []Build{{Build: "1", Program: "1"}, {Build: "2", Program: "2"}},
	}}}
}

func TestAManifestComesBackWhole(t *testing.T) {
	f := newFolder(t)
	if _, err := f.Manifest(); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a folder without a plan gave %v", err)
	}
	testenv.Must(t, f.SaveConfig([]byte("name: m\n"), weakManifest()))
	got, err := f.Manifest()
	testenv.Must(t, err)
	if !reflect.DeepEqual(got, weakManifest()) {
		t.Fatalf("%+v", got)
	}
	s := got.Series[0]
	if !reflect.DeepEqual(s.IDs(1), []string{"b-L2-r1", "b-L2-r2"}) || s.Build(1).Build != "2" ||
		s.Label() != "a to b, s [x=1], sim, weak scaling (predicted)" {
		t.Errorf("%v, %v, %s", s.IDs(1), s.Build(1), s.Label())
	}
}

func TestAUsersOwnFileIsNotReplaced(t *testing.T) {
	f := newFolder(t)
	path := testenv.WriteFile(t, string(f), ConfigFile, "name: mine\n")
	err := f.SaveConfig(nil, weakManifest())
	if data, _ := os.ReadFile(path); !fault.IsRequest(err) || string(data) != "name: mine\n" {
		t.Errorf("%v, %q", err, data)
	}
}

func TestAnUnusablePlanIsRefused(t *testing.T) {
	for _, test := range []struct {
		spoil func(*Manifest)
		want  string
	}{
		{spoil: func(m *Manifest) { m.Format++ }, want: "newer lpscale"},
		{spoil: func(m *Manifest) { m.Series[0].Workers = []int{2, 1} }, want: "no readable plan"},
		{spoil: func(m *Manifest) { m.Series[0].Keys = nil }, want: "no readable plan"},
	} {
		f := newFolder(t)
		m := weakManifest()
		test.spoil(&m)
		testenv.Must(t, f.SaveConfig(nil, m))
		if _, err := f.Manifest(); !fault.IsRequest(err) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q", err, test.want)
		}
	}
}

func TestEverythingKeepsWeakSeriesAndGroupsTheOtherRunsByKey(t *testing.T) {
	runs := Runs{Records: map[string]*Record{}}
	for _, r := range []*Record{
		{Key: "a", Workers: 1, Repeat: 1}, {Key: "b", Workers: 2, Repeat: 1},
		{Key: "c", Workers: 10, Repeat: 1}, {Key: "c", Workers: 2, Repeat: 3},
	} {
		runs.Records[r.ID()] = r
	}
	got := runs.Everything("all", weakManifest().Series...).Series
	if len(got) != 2 || !reflect.DeepEqual(got[0].Workers, []int{2, 10}) || got[0].Repeats != 3 || !got[1].Weak {
		t.Errorf("%+v", got)
	}
}
