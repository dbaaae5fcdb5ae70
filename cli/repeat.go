package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"lpscale/internal/list"
	"lpscale/internal/text"
)

// typedKey is the context key of the words that the user typed. Parsed flags keep only their final values, which
// need not be in a form that the flags accept.
type typedKey struct{}

func withTyped(ctx context.Context, words []string) context.Context {
	return context.WithValue(ctx, typedKey{}, words)
}

// repeatCommand returns the running command for a message to suggest: with some paths as its arguments, and then the
// user's flags as they were typed. It leaves out each flag for whose long name omits returns true.
func repeatCommand(cmd *cobra.Command, paths []string, omits func(flag string) bool) []string {
	command := append([]string{cmd.Root().Name(), cmd.Name()}, list.Map(paths, text.PathArgument)...)
	words, _ := cmd.Context().Value(typedKey{}).([]string)
	for len(words) > 0 && words[0] != "--" {
		name, length := flagAt(cmd, words[0])
		if name != "" && !omits(name) {
			command = append(command, words[:length]...)
		}
		words = words[length:]
	}
	return command
}

// flagAt returns the long name of the flag that a word starts, or nothing for an argument. length is 2 if the flag's
// value is the next word, and otherwise 1.
func flagAt(cmd *cobra.Command, word string) (name string, length int) {
	if len(word) < 2 || word[0] != '-' {
		return "", 1
	}
	name, _, hasValue := strings.Cut(word[2:], "=")
	flag := cmd.Flags().Lookup(name)
	if word[1] != '-' {
		flag = cmd.Flags().ShorthandLookup(word[1:2])
		hasValue = len(word) > 2
	}
	switch {
	case flag == nil: // pflag passes over any word that starts with -test.
		return "", 1
	case hasValue || flag.NoOptDefVal != "":
		return flag.Name, 1
	default:
		return flag.Name, 2
	}
}
