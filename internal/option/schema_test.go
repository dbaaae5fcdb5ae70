package option

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/internal/testenv"
)

type schemaFields struct {
	Count   int           `yaml:"count" min:"0" max:"9"`
	Step    float64       `yaml:"step" default:"0.5" doc:"the step"`
	Verbose bool          `yaml:"verbose" required:"true"`
	Name    string        `yaml:"name"`
	Rule    string        `yaml:"rule" enum:"a,b"`
	Norm    string        `yaml:"norm" enum:"max,2"`
	Timeout time.Duration `yaml:"timeout"`
	Limit   *int          `yaml:"limit"`
	Sizes   []int         `yaml:"sizes"`
	Inner   Embedded      `yaml:"inner"`
	Shout   upper         `yaml:"shout"`
	Raw     *yaml.Node    `yaml:"raw"`
}

func toJSON(t *testing.T, s *Schema) string {
	t.Helper()
	data, err := json.Marshal(s)
	testenv.Must(t, err)
	return string(data)
}

func TestSchemaOfProperties(t *testing.T) {
	const oneOrList = `{"anyOf":[{"type":"integer"},{"type":"array","items":{"type":"integer"}}]}`
	for _, test := range []struct {
		key  string
		axes bool
		want string
	}{
		{"count", false, `{"type":"integer","minimum":0,"maximum":9}`},
		{"step", false, `{"description":"the step (default 0.5)","type":"number"}`},
		{"verbose", false, `{"type":"boolean"}`},
		{"name", false, `{"anyOf":[{"type":"string"},{"type":"number"},{"type":"boolean"}]}`},
		{"rule", false, `{"enum":["a","b"]}`},
		{"norm", false, `{"anyOf":[{"enum":["max","2"]},{"type":"number","minimum":2,"maximum":2}]}`},
		{"timeout", false, `{"type":"string"}`},
		{"limit", false, `{"type":"integer"}`},
		{"limit", true, oneOrList},
		{"sizes", false, oneOrList},
		{"sizes", true, oneOrList},
		{"inner", false, `{"type":"object","properties":{"seed":{"type":"integer"}},"additionalProperties":false}`},
		{"shout", false, `{"type":"string"}`},
		{"raw", false, `{}`},
	} {
		got := toJSON(t, SchemaOf(schemaFields{}, test.axes).Properties[test.key])
		if got != test.want {
			t.Errorf("%s, axes=%t: got %s, want %s", test.key, test.axes, got, test.want)
		}
	}
}

func TestSchemaOfIsAClosedObject(t *testing.T) {
	s := SchemaOf(&schemaFields{}, false)
	if s.Type != "object" || s.Open == nil || *s.Open || !slices.Equal(s.Required, []string{"verbose"}) {
		t.Errorf("got %s, want a closed object that requires verbose", toJSON(t, s))
	}
}

func TestRefineKeepsTheDescription(t *testing.T) {
	s := SchemaOf(schemaFields{}, false)
	replacement := &Schema{Type: "string"}
	s.Refine("step", replacement)
	const want = `{"description":"the step (default 0.5)","type":"string"}`
	if got := toJSON(t, s.Properties["step"]); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if replacement.Description != "" {
		t.Errorf("the argument was changed to %+v", replacement)
	}
}
