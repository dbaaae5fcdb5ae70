package config

import (
	"encoding/json"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/figure"
	"lpscale/internal/option"
)

// entryNote describes a top-level key where it stands in an entry.
const entryNote = "As at the top level, for this entry alone"

// Schema returns a JSON Schema of configurations, made from the same structs that decode them.
func Schema() ([]byte, error) {
	s := option.SchemaOf(document{}, false)
	s.Dialect = "http://json-schema.org/draft-07/schema#"
	s.Description = "An lpscale sweep"
	s.Refine("problems", option.OrList(catalog.ProblemSchema()))
	solvers := catalog.SolverSchema()
	solvers.AnyOf = append(solvers.AnyOf, catalog.EntrySchema("name", CommandSolver, Command{}))
	for _, entry := range solvers.AnyOf {
		if entry.Properties != nil {
			entry.Properties[Sim] = option.SchemaOf(simSection{}, true)
			entry.Properties[Sim].Description = entryNote
		}
	}
	s.Refine("solvers", option.OrList(solvers))
	s.Refine(Local, option.SchemaOf(Extent{}, false))
	s.Refine(MPI, option.SchemaOf(mpiSection{}, true))
	slurm := option.SchemaOf(slurmSection{}, false)
	slurm.Refine("tasks_per_node", option.OrList(slurm.Properties["tasks_per_node"]))
	s.Refine(Slurm, slurm)
	s.Refine(Sim, option.SchemaOf(simSection{}, true))
	s.Refine("figures", option.OrList(option.SchemaOf(figure.Spec{}, false)))
	s.Refine("tables", option.OrList(option.SchemaOf(figure.TableSpec{}, false)))
	s.Properties[planKey] = &option.Schema{
		Description: "Written into a results folder; ignored when read as a configuration",
	}
	data, err := json.MarshalIndent(s, "", " ")
	return append(data, '\n'), err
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
