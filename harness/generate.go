package harness

import (
	"lpscale/harness/config"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/solver/lpfile"
)

// Generate writes a problem, spelled as on the command line, to path. It returns the files that it made.
func Generate(spelling, path string) (files, warnings []string, err error) {
	return Convert(config.Single{Problem: spelling}, path)
}

// Convert is Generate for the problem of a request, which may ask for its relaxation.
func Convert(request config.Single, path string) (files, warnings []string, err error) {
	spec, err := request.ReadProblem()
	if err != nil {
		return nil, nil, err
	}
	if spec.Drift != nil {
		return nil, nil, fault.Requestf("a file cannot hold a drift; " +
			"remove it here, and set it on the file's entry in a configuration")
	}
	if warnings, err = spec.Keep(); err != nil {
		return nil, nil, err
	}
	p, err := spec.Build()
	if err != nil {
		return nil, nil, err
	}
	if files, err = lpfile.Write(path, p); atomicfile.IsFull(err) {
		return nil, nil, err
	} else if err != nil {
		return nil, nil, fault.Requestf("%w", err)
	}
	if p.Maximize {
		warnings = append(warnings, "the problem maximises and the file minimises, so its objective is negated")
	}
	return files, warnings, nil
}
