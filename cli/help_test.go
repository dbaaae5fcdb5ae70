package cli

import (
	"strings"
	"testing"
)

func TestEveryHelpHasAnExampleWhoseFlagsExist(t *testing.T) {
	root := rootCommand()
	for commands := append(root.Commands(), root); len(commands) > 0; commands = commands[1:] {
		cmd := commands[0]
		if cmd != root {
			commands = append(commands, cmd.Commands()...)
		}
		if cmd.Example == "" && !cmd.Hidden {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for line := range strings.Lines(cmd.Example) {
			line, _, _ = strings.Cut(line, ">")
			target, args, err := rootCommand().Find(strings.Fields(line)[1:])
			if err == nil {
				err = target.ParseFlags(args)
			}
			if err != nil || target.ValidateArgs(target.Flags().Args()) != nil {
				t.Errorf("%q: %v", line, err)
			}
		}
	}
}
