package shell

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"lpscale/internal/atomicfile"
	"lpscale/internal/lazy"
)

// Journal says which variables the sweeps of a folder were started with. It holds only 16 bits of a salted hash of
// each value. Those show a change, but are too few to single out a password.
type Journal struct {
	Salt    string  `json:"salt"`
	Entries []entry `json:"entries"`
}

// entry has the digests, by name, of the variables that held from some time on.
type entry struct {
	Since   time.Time         `json:"since"`
	Digests map[string]string `json:"digests"`
}

// incidental matches the variables that differ between two logins or two CI jobs, and those that a sweep sets itself.
var incidental = lazy.Compile(`^(_|PWD|OLDPWD|SHLVL|COLUMNS|LINES|DISPLAY|XAUTHORITY|STY|WINDOW(ID)?|PS\d|HOSTNAME|` +
	`(LS_)?COLOR\w*|GPG_TTY|INVOCATION_ID|JOURNAL_STREAM|SYSTEMD_EXEC_PID|BUILD_(ID|NUMBER|TAG|URL)|MAKELEVEL|` +
	`OMP_NUM_THREADS|SLURM_JOB_?ID|(TERM|TMUX|ITERM|KITTY|KONSOLE|GNOME|WT|WSL|VSCODE|SSH|XDG|DBUS|CI|GITHUB|` +
	`ACTIONS|RUNNER|LPSCALE)(_\w+)?)$`)

// ReadJournal reads a journal, and adds the variables of a sweep that starts now.
func ReadJournal(path string, environ []string, now time.Time) Journal {
	var j Journal
	if data, err := os.ReadFile(path); err != nil || json.Unmarshal(data, &j) != nil {
		j = Journal{Salt: rand.Text()}
	}
	digests := map[string]string{}
	for _, assignment := range environ {
		if name, _, _ := strings.Cut(assignment, "="); !incidental().MatchString(name) {
			digests[name] = fmt.Sprintf("%.2x", sha256.Sum256([]byte(j.Salt+assignment)))
		}
	}
	if len(j.Entries) == 0 || !maps.Equal(j.Entries[len(j.Entries)-1].Digests, digests) {
		j.Entries = append(j.Entries, entry{Since: now, Digests: digests})
	}
	return j
}

// Changed names the variables that have been set, changed or unset since a run started. It names none for a run that is
// older than the journal.
func (j Journal) Changed(started time.Time) (names []string) {
	now := j.Entries[len(j.Entries)-1].Digests
	then := now
	for _, e := range j.Entries {
		if !e.Since.After(started) {
			then = e.Digests
		}
	}
	for _, digests := range []map[string]string{then, now} {
		for name := range digests {
			if then[name] != now[name] {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Save writes the journal to a file that only its owner can read.
func (j Journal) Save(path string) error {
	return atomicfile.Stream(path, 0o600, func(w io.Writer) error { return json.NewEncoder(w).Encode(j) })
}
