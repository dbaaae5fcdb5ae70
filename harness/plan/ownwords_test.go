package plan

import "testing"

func TestPathsToOneFileDoNotTellCommandsApart(t *testing.T) {
	dirs := []string{"/p/v1", "/p/deep/v2"}
	for other, want := range map[string]string{"../../in.txt": "", "../in.txt": "", "../../big.txt": "../in.txt"} {
		if got := ownWords([][]string{{"./app", "../in.txt"}, {"./app", other}}, dirs, 0); got != want {
			t.Errorf("beside %s: got %q, want %q", other, got, want)
		}
	}
}
