package config

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"gopkg.in/yaml.v3"

	"lpscale/configs"
	"lpscale/internal/testenv"
)

// An independent validator and the decoder must accept and reject the same configurations.
func TestTheSchemaAgreesWithTheDecoder(t *testing.T) {
	data, err := Schema()
	testenv.Must(t, err)
	var schema jsonschema.Schema
	testenv.Must(t, json.Unmarshal(data, &schema))
	validator, err := schema.Resolve(nil)
	testenv.Must(t, err)
	sources := []string{validConfig}
	for _, name := range configs.Experiments() {
		source, _ := configs.Experiment(name)
		sources = append(sources, source)
	}
	for _, edit := range [][2]string{
		{"name: s", "nme: s"},
		{"exact", "exakt"},
		{"[4, 6]", "[4, 1]"},
		{"[4, 6]", "4.5"},
		{"n: [4, 6]", "m: 3"},
		{"alfamove", "newton"},
		{"to: 60", "till: 60"},
		{"name: s", "backend: [local, cloud]"},
		{"name: s", "sim: {clock: [work, measured]}"},
		{"name: s", "sim: {clock: wall}"},
		{"name: s", "repeats: [1, 2]"},
		{"name: s", "slurm: {time: 90, exclusive: true, setup: [a, b]}"},
		{"name: s", "slurm: {nodes: 3}"},
		{"name: s", "local: {workers: cores}"},
		{"n: [4, 6]", "n: 4\n    drift: {turn: [1, 2]}"},
		{"n: [4, 6]", "n: 4\n    drift: {spin: 1}"},
		{"solvers:", "solvers:\n  - conewalk"},
		{"solvers:", "solvers:\n  - command"},
		{"problems:", "problems:\n  - file: [a.mps, b.mps]\n  - klee-minty:5"},
	} {
		sources = append(sources, strings.Replace(validConfig, edit[0], edit[1], 1))
	}
	for _, source := range sources {
		var instance any
		testenv.Must(t, yaml.Unmarshal([]byte(source), &instance))
		_, decodeErr := Parse("s.yaml", source, Overrides{})
		if schemaErr := validator.Validate(instance); (schemaErr == nil) != (decodeErr == nil) {
			t.Errorf("%s\ndecoder: %v\nschema: %.300v", source, decodeErr, schemaErr)
		}
	}
}
