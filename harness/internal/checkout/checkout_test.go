package checkout

import (
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func TestAFailedRunIsNamedByItsSeriesOwnCount(t *testing.T) {
	folder := store.Folder(t.TempDir())
	testenv.Must(t, folder.SaveConfig(nil, store.Manifest{Series: []store.Series{
		{Keys: []string{"a"}, Workers: []int{8}, Repeats: 1},
		{Keys: []string{"b"}, Workers: []int{8}, Repeats: 1, RanksPerNode: 2},
	}}))
	for key, want := range map[string]string{"a": "L=8", "b": "4 nodes", "unplanned": "L=8"} {
		if got := countOf(folder, &store.Record{Key: key, Workers: 8}); got != want {
			t.Errorf("%s: got %s, want %s", key, got, want)
		}
	}
}
