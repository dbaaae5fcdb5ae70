package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// Expected is the right answer to a problem, as far as its entry gives it.
type Expected struct {
	Status  string   `yaml:"status" enum:"optimal,infeasible,unbounded" doc:"The right answer; any other is wrong"`
	Optimum *float64 `yaml:"optimum" doc:"The optimal value, in the problem's own sense"`
	Minimum *float64 `yaml:"minimum" doc:"The same as optimum, for a problem that minimises"`
	Maximum *float64 `yaml:"maximum" doc:"The same as optimum, for a problem that maximises"`
}

// Value returns the optimal value, or nil.
func (e Expected) Value() *float64 { return cmp.Or(e.Optimum, e.Minimum, e.Maximum) }

// decodeExpected reads the keys of an entry that are not among its generator's, and returns those keys.
func decodeExpected(entry *yaml.Node, options []string) (e Expected, keys []string, err error) {
	own := option.Mapping()
	for _, key := range option.Keys(e) {
		if !slices.Contains(options, key) {
			keys = append(keys, key)
			if value := option.Get(entry, key); value != nil {
				option.Put(own, key, value)
			}
		}
	}
	if err := option.Decode(own, &e); err != nil || e.Value() == nil {
		return e, keys, err
	}
	isOther := func(v *float64) bool { return v != nil && *v != *e.Value() }
	if slices.ContainsFunc([]*float64{e.Minimum, e.Maximum}, isOther) || e.Status != "" && e.Status != "optimal" {
		return e, nil, option.Errorf(entry, "the entry and its optima give answers that contradict each other; "+
			"give an optimum or a status other than optimal, and give it once")
	}
	e.Status = "optimal"
	return e, keys, nil
}

// content returns what the answer adds to the identity of a problem. Runs that were not checked against it are then
// made again.
func (e Expected) content() string {
	switch {
	case e.Value() != nil:
		return fmt.Sprint(" optimum=", *e.Value())
	case e.Status != "":
		return " status=" + e.Status
	default:
		return ""
	}
}

// checkSense refuses a value that is stated for the opposite of a problem's sense, as its sign is then in doubt.
func (e Expected) checkSense(p *lp.Problem) error {
	if p.Maximize && e.Minimum != nil {
		return errors.New("the problem maximises, but its answer is given as a minimum; " +
			"call that key or column optimum, and give the maximum")
	}
	if !p.Maximize && e.Maximum != nil {
		return errors.New("the problem minimises, but its answer is given as a maximum; " +
			"call that key or column optimum, and give the minimum")
	}
	return nil
}

var problemExtensions = []string{".mps", ".lp", ".mtx"}

// Stem returns the name of a problem file without its folder and its extensions.
func Stem(path string) string {
	name, _ := text.CutCompression(filepath.Base(path))
	if extension := filepath.Ext(name); slices.Contains(problemExtensions, strings.ToLower(extension)) {
		return strings.TrimSuffix(name, extension)
	}
	return name
}

// IsProblemFile reports whether a path names a problem, and not a folder, a document, or a vector that belongs to a
// Matrix Market problem.
func IsProblemFile(path string) bool {
	unpacked, _ := text.CutCompression(path)
	extension := strings.ToLower(filepath.Ext(unpacked))
	info, err := os.Stat(path)
	if err == nil && info.IsDir() || !slices.Contains(problemExtensions, extension) ||
		strings.HasPrefix(filepath.Base(path), ".") {
		return false
	}
	isVector := func(suffix string) bool {
		matrix, ok := strings.CutSuffix(strings.ToLower(Stem(path)), suffix)
		if !ok {
			return false
		}
		siblings, _ := os.ReadDir(filepath.Dir(path)) // a folder that cannot be read has no matrix
		isMatrix := func(e os.DirEntry) bool { return strings.EqualFold(Stem(e.Name()), matrix) }
		return slices.ContainsFunc(siblings, isMatrix)
	}
	return extension != ".mtx" || !slices.ContainsFunc([]string{"_b", "_c", "_lo", "_hi", "_u0"}, isVector)
}
