package option

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/internal/testenv"
)

// upper is a Custom and Described type that reads its text in upper case.
type upper string

func (u *upper) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.ScalarNode {
		return Errorf(n, "upper takes a word")
	}
	*u = upper(strings.ToUpper(n.Value))
	return nil
}

func (*upper) Schema() *Schema { return &Schema{Type: "string"} }

type network struct {
	Latency float64 `yaml:"latency" default:"2"`
	Hops    int     `yaml:"hops"`
}

type Embedded struct {
	Seed int `yaml:"seed"`
}

// settings has a field of each kind that Decode supports.
type settings struct {
	Name     string        `yaml:"name"`
	Rule     string        `yaml:"rule" enum:"dantzig,bland" default:"dantzig"`
	Count    int           `yaml:"count" default:"3" min:"1" max:"100"`
	Step     float64       `yaml:"step,omitempty" default:"0.5" min:"0"`
	Verbose  bool          `yaml:"verbose"`
	Timeout  time.Duration `yaml:"timeout" default:"1m"`
	Limit    *int          `yaml:"limit"`
	Sizes    []int         `yaml:"sizes" min:"1"`
	Network  network       `yaml:"network"`
	Shout    upper         `yaml:"shout"`
	Embedded `yaml:",inline"`
	Skipped  int `yaml:"-"`
	Untagged int
}

// defaultsWith returns the default settings after an optional change.
func defaultsWith(change func(*settings)) settings {
	s := settings{Rule: "dantzig", Count: 3, Step: 0.5, Timeout: time.Minute, Network: network{Latency: 2}}
	if change != nil {
		change(&s)
	}
	return s
}

func mustParse(t *testing.T, source string) *yaml.Node {
	t.Helper()
	n, err := Parse(source)
	testenv.Must(t, err)
	return n
}

// checkError checks that err is an *Error at the line, and that its message contains the phrase.
func checkError(t *testing.T, name string, err error, line int, phrase string) {
	t.Helper()
	e, ok := errors.AsType[*Error](err)
	if !ok {
		t.Errorf("%q: got %v, want an *Error with %q", name, err, phrase)
		return
	}
	if e.Line != line || !strings.Contains(e.Message, phrase) {
		t.Errorf("%q: got %q on line %d, want %q on line %d", name, e.Message, e.Line, phrase, line)
	}
}

func TestDecode(t *testing.T) {
	for _, test := range []struct {
		source string
		change func(*settings)
	}{
		{"", nil},
		{"~", nil},
		{"name: Mixed Case", func(s *settings) { s.Name = "Mixed Case" }},
		{"name: 12:00:00", func(s *settings) { s.Name = "12:00:00" }},
		{"NAME: 1.10", func(s *settings) { s.Name = "1.10" }},
		{"rule: Bland", func(s *settings) { s.Rule = "bland" }},
		{"count: 1", func(s *settings) { s.Count = 1 }},
		{"count: 1e2", func(s *settings) { s.Count = 100 }},
		{"count: 010", func(s *settings) { s.Count = 10 }},
		{"seed: -1_000", func(s *settings) { s.Seed = -1000 }},
		{"step: 0", func(s *settings) { s.Step = 0 }},
		{"step: 0,25", func(s *settings) { s.Step = 0.25 }},
		{"step: '1D-3'", func(s *settings) { s.Step = 1e-3 }},
		{"verbose: true", func(s *settings) { s.Verbose = true }},
		{"verbose: Yes", func(s *settings) { s.Verbose = true }},
		{"verbose: off", nil},
		{"timeout: 1h 30m", func(s *settings) { s.Timeout = 90 * time.Minute }},
		{"limit: 0", func(s *settings) { s.Limit = new(0) }},
		{"sizes: [4, 2]", func(s *settings) { s.Sizes = []int{4, 2} }},
		{"sizes: 4", func(s *settings) { s.Sizes = []int{4} }},
		{"network: {hops: 5}", func(s *settings) { s.Network.Hops = 5 }},
		{"network:", nil},
		{"shout: abc", func(s *settings) { s.Shout = "ABC" }},
		{"extra: [1, 2]\ncount: 7", func(s *settings) { s.Count = 7 }},
	} {
		got := settings{Name: "stale", Count: 99}
		err := Decode(mustParse(t, test.source), &got, "extra")
		if want := defaultsWith(test.change); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v; want %+v", test.source, got, err, want)
		}
	}
}

func TestDecodeNilGivesDefaults(t *testing.T) {
	var got settings
	testenv.Must(t, Decode(nil, &got))
	if want := defaultsWith(nil); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestDecodeKeepsNode(t *testing.T) {
	var got struct {
		Raw *yaml.Node `yaml:"raw"`
	}
	n := mustParse(t, "raw: {any: [thing]}")
	testenv.Must(t, Decode(n, &got))
	if got.Raw != Get(n, "raw") {
		t.Errorf("got %+v, want the parsed node", got.Raw)
	}
}

func TestDecodeErrors(t *testing.T) {
	for _, test := range []struct {
		source string
		line   int
		want   string
	}{
		{"\n- a", 2, "expected lines of the form key: value"},
		{"name: a\ncuont: 1", 2, `unknown key "cuont"; did you mean "count"?`},
		{"skipped: 1", 1, "unknown key"},
		{"untagged: 1", 1, "unknown key"},
		{"name: a\ncount:", 2, "count has no value"},
		{"name: {workers}", 1, "put it in quotes"},
		{"count: [1, 2]", 1, "count takes a single value"},
		{"rule: blend", 1, `rule cannot be "blend"; did you mean "bland"?`},
		{"count: 0", 1, "count is 0; write at least 1"},
		{"count: 101", 1, "count is 101, above the limit; write at most 100"},
		{"seed: 1e16", 1, "write at most 1e+15"},
		{"count: 1.5", 1, "write a whole number"},
		{"count: 1.000", 1, "write a whole number"},
		{"count: 1,0", 1, "write a whole number"},
		{"count: 0x10", 1, "write a whole number"},
		{"step: -1e-9", 1, "write at least 0"},
		{"step: 1,234", 1, "is ambiguous"},
		{"step: nan", 1, "is not a number"},
		{"step: inf", 1, "step is infinite"},
		{"verbose: 1", 1, "write true or false"},
		{"timeout: 90", 1, "write a positive time with its unit"},
		{"timeout: 0s", 1, "write a positive time with its unit"},
		{"limit: many", 1, `limit is "many"`},
		{"sizes:\n- 1\n- 0", 3, "sizes is 0; write at least 1"},
		{"network: 3", 1, "with keys among latency, hops"},
		{"network:\n  hops: 1\n  hop: 2", 3, `unknown key "hop"`},
		{"\nshout: [a]", 2, "upper takes a word"},
	} {
		err := Decode(mustParse(t, test.source), new(settings))
		checkError(t, test.source, err, test.line, test.want)
	}
}

func TestDecodeRequired(t *testing.T) {
	var target struct {
		N int `yaml:"n" required:"true" doc:"the size"`
		M int `yaml:"m"`
	}
	for _, source := range []string{"n: 0", "N: 1"} {
		if err := Decode(mustParse(t, source), &target); err != nil {
			t.Errorf("%q: %v", source, err)
		}
	}
	const want = `the key "n" is missing; add it (the size)`
	checkError(t, "another key", Decode(mustParse(t, "\nm: 1"), &target), 2, want)
	checkError(t, "nil", Decode(nil, &target), 0, want)
}
