package host

import (
	"os"
	"slices"
	"strings"
)

// LookupEnv returns the value that the last of some NAME=VALUE assignments gives a variable.
func LookupEnv(env []string, name string) (value string, isSet bool) {
	for _, assignment := range slices.Backward(env) {
		if value, ok := strings.CutPrefix(assignment, name+"="); ok {
			return value, true
		}
	}
	return "", false
}

// Getenv returns a variable as a child process sees it, if that gets some further assignments.
func Getenv(env []string, name string) string {
	if value, isSet := LookupEnv(env, name); isSet {
		return value
	}
	return os.Getenv(name)
}
