package counts

import (
	"slices"
	"testing"
)

func TestOnlySingleBracesAreFilled(t *testing.T) {
	words := []string{"--gpus={ranks}", "{workers}on{nodes}", "{{ranks}}", "${ranks}", "{1,2}", "{other}"}
	want := []string{"--gpus=8", "7on2", "{ranks}", "${ranks}", "{1,2}", "{other}"}
	if got := (Values{Workers: 7, Ranks: 8, Nodes: 2}).Fill(words); !slices.Equal(got, want) {
		t.Errorf("filled: %q", got)
	}
	if got := In(words...); !slices.Equal(got, []string{"ranks", "workers", "nodes", "other"}) {
		t.Errorf("names: %q", got)
	}
}
