package checkout

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/internal/git"
	"lpscale/internal/testenv"
)

func TestEveryPathIntoTheRepositoryLeadsIntoTheCopy(t *testing.T) {
	top, err := filepath.EvalSymlinks(t.TempDir())
	testenv.Must(t, err)
	testenv.Must(t, os.MkdirAll(top+"/real/r/sub", 0o777))
	testenv.WriteFile(t, top+"/real", "driver.sh", "")
	links := map[string]string{"home": "real", "my home": "real", "deep": top + "/home/r/sub", "loop": "loop"}
	for name, target := range links {
		testenv.Must(t, os.Symlink(target, filepath.Join(top, name)))
	}
	w := workspace{Sweeper: &Sweeper{Repository: git.Repository(top + "/real/r")}, root: "/copy"}
	for word, want := range map[string]string{
		"cd TOP/home/r && rm -f *.o":      "cd /copy && rm -f *.o",
		"cd TOP/home/r&&make>TOP/deep/x":  "cd /copy&&make>/copy/sub/x",
		"cd 'TOP/my home/r/sub'; make":    "cd '/copy/sub'; make",
		"TOP/deep:TOP/real/r:/bin":        "/copy/sub:/copy:/bin",
		"-Wl,-rpath,TOP/home/r/lib":       "-Wl,-rpath,/copy/lib",
		"-ITOP/deep/../include":           "-I/copy/include",
		"TOP/home//r/app-{workers}":       "/copy/app-{workers}",
		`TOP/home/r/"$name"`:              `/copy/"$name"`,
		`$(pwd)TOP/real/r "$x"TOP/real/r`: `$(pwd)TOP/real/r "$x"TOP/real/r`,
		"../r/app":                        "/copy/app",
		"../driver.sh":                    "TOP/home/driver.sh",
		"sh ../driver.sh":                 "sh TOP/home/driver.sh",
		`../"$name"`:                      `TOP/home/"$name"`,
		"cd sub && ../app":                "cd sub && ../app",
		"TOP/real/r/../driver.sh":         "TOP/real/r/../driver.sh",
		"TOP/real/r2 TOP/loop ./app":      "TOP/real/r2 TOP/loop ./app",
	} {
		got := w.rewriteWord(strings.ReplaceAll(word, "TOP", top), top+"/home/r")
		got = strings.ReplaceAll(got, top, "TOP")
		if got != want {
			t.Errorf("%s: got %s, want %s", word, got, want)
		}
	}
}
