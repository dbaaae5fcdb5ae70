package testenv

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// Problem is a public LP file, and its minimum if it is feasible.
type Problem struct {
	Name, Path   string
	Minimum      float64
	IsInfeasible bool
}

// Problems lists the files in the folder that LPSCALE_PROBLEMS names.
func Problems(t testing.TB) []Problem {
	t.Helper()
	return listProblems(t, ".")
}

// Netlib lists the files in the folder netlib beside that one.
func Netlib(t testing.TB) []Problem {
	t.Helper()
	return listProblems(t, "../netlib")
}

// PublicFile returns the path of a public file beside the folder that LPSCALE_PROBLEMS names.
func PublicFile(t testing.TB, name string) string {
	path := filepath.Join(os.Getenv("LPSCALE_PROBLEMS"), "..", name)
	if _, err := os.Stat(path); err != nil || os.Getenv("LPSCALE_PROBLEMS") == "" {
		Skip(t, name+" is not beside LPSCALE_PROBLEMS")
	}
	return path
}

// listProblems reads a folder's optima.csv, whose first column has the file and whose last has the minimum.
func listProblems(t testing.TB, folder string) []Problem {
	t.Helper()
	dir := os.Getenv("LPSCALE_PROBLEMS")
	if dir == "" {
		Skip(t, "LPSCALE_PROBLEMS does not name a folder of public problems")
	}
	dir = filepath.Join(dir, folder)
	f, err := os.Open(filepath.Join(dir, "optima.csv"))
	Must(t, err)
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	Must(t, err)
	var problems []Problem
	for _, row := range rows[1:] {
		p := Problem{
			Name:         filepath.Base(row[0]),
			Path:         filepath.Join(dir, row[0]),
			IsInfeasible: row[1] == "infeasible",
		}
		if !p.IsInfeasible {
			p.Minimum, err = strconv.ParseFloat(row[len(row)-1], 64)
			Must(t, err)
		}
		problems = append(problems, p)
	}
	return problems
}
