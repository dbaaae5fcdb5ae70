package launch

import (
	"slices"
	"strconv"

	"lpscale/internal/proc"
)

// other is any launcher that is not recognised, such as a site's wrapper. It gets the one option that
// the MPI standard names, and the variables of each launcher that it may wrap.
var other = &dialect{
	options: func(l Launcher, p Placement) proc.Command {
		c := everyDefault(l, p)
		c.Argv = []string{"-n", strconv.Itoa(p.Ranks)}
		return c
	},
	defaults: everyDefault,
}

func everyDefault(l Launcher, p Placement) proc.Command {
	var env []string
	for _, d := range dialects {
		env = append(env, d.defaults(l, p).Env...)
	}
	slices.Sort(env)
	return proc.Command{Env: slices.Compact(env)}
}
