package plan

// IsProgram reports whether the workload is a user's program, as against a Go solver.
func (s *Series) IsProgram() bool { return s.cases[0].Command != nil }

// IsPrepared reports whether the workload is a program that has a prepare step.
func (s *Series) IsPrepared() bool { return s.IsProgram() && s.cases[0].Command.Prepare != nil }
