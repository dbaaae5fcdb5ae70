package config

import (
	"encoding/json"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/figure"
	"lpscale/internal/option"
)

// Schema returns a JSON Schema of configurations, made from the same structs that decode them.
func Schema() ([]byte, error) {
	s := option.SchemaOf(document{}, false)
	s.Dialect = "http://json-schema.org/draft-07/schema#"
	s.Description = "An lpscale sweep"
	solvers := catalog.SolverSchema()
	solvers.AnyOf = append(solvers.AnyOf, catalog.EntrySchema("name", CommandSolver, Command{}))
	for _, name := range PresetNames() {
		_, methods, err := readPreset(name)
		if err != nil {
			return nil, err
		}
		entry := catalog.EntrySchema("name", name, presetEntry{})
		entry.Required = []string{"name"}
		entry.Refine("method", option.OrList(&option.Schema{Enum: methodNames(methods)}))
		solvers.AnyOf[0].Enum = append(solvers.AnyOf[0].Enum, name)
		solvers.AnyOf = append(solvers.AnyOf, entry)
	}
	s.Refine("solvers", option.OrList(withOwnSettings(solvers)))
	s.Refine("problems", option.OrList(withOwnSettings(catalog.ProblemSchema())))
	s.Refine(Local, option.SchemaOf(Extent{}, false))
	s.Refine(MPI, option.SchemaOf(mpiSection{}, true))
	slurm := option.SchemaOf(slurmSection{}, false)
	slurm.Refine("tasks_per_node", option.OrList(slurm.Properties["tasks_per_node"]))
	s.Refine(Slurm, slurm)
	s.Refine(siteKey, option.SchemaOf(site{}, false))
	s.Refine(Sim, option.SchemaOf(simSection{}, true))
	s.Refine("figures", option.OrList(option.SchemaOf(figure.Spec{}, false)))
	s.Refine("tables", option.OrList(option.SchemaOf(figure.TableSpec{}, false)))
	s.Properties[planKey] = &option.Schema{
		Description: "Written into a results folder; ignored when read as a configuration",
	}
	data, err := json.MarshalIndent(s, "", " ")
	return append(data, '\n'), err
}

// withOwnSettings adds to each kind of entry the top-level keys that it may have.
func withOwnSettings(entries *option.Schema) *option.Schema {
	own := option.SchemaOf(ownSettings{}, false)
	own.Refine(Sim, option.SchemaOf(simSection{}, true))
	for _, entry := range entries.AnyOf {
		for key, property := range own.Properties {
			if entry.Properties != nil && entry.Properties[key] == nil {
				entry.Properties[key] = property
			}
		}
	}
	return entries
}

// Schema implements option.Described.
func (*count) Schema() *option.Schema {
	number := &option.Schema{Type: "integer", Minimum: new(1.0), Maximum: new(float64(MaxWorkers))}
	return option.Either(number, &option.Schema{Enum: []string{"cores"}})
}

// Schema implements option.Described.
func (*Workers) Schema() *option.Schema {
	return option.OrList(option.Either(new(count).Schema(), option.SchemaOf(workerRange{}, false)))
}

// Schema implements option.Described.
func (*TimeLimit) Schema() *option.Schema {
	return option.Either(&option.Schema{Type: "string"}, &option.Schema{Type: "integer"})
}

// Schema implements option.Described.
func (*Values) Schema() *option.Schema { return &option.Schema{Type: "object"} }
