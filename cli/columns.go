package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lpscale/harness/timings"
)

// columnFlags adds the flags that say how to read a table of timings.
func columnFlags(cmd *cobra.Command) *timings.Columns {
	c := new(timings.Columns)
	own := pflag.NewFlagSet("", pflag.ContinueOnError)
	own.StringVar(&c.Workers, "workers", "", "a table's `COLUMN` of worker counts; ranks*threads is a product")
	own.StringVar(&c.Seconds, "seconds", "", "a table's `COLUMNS` of times; each is a series")
	own.StringVar(&c.Rate, "rate", "", "a table's `COLUMNS` of throughputs, where more is better")
	own.StringVar(&c.Series, "series", "", "a table's `COLUMNS` that tell series apart")
	own.StringArrayVar(&c.Where, "where", nil, "keep a table's rows with `COLUMN=VALUE`; may be repeated")
	own.StringVar(&c.Scaling, "scaling", "", "a table's `KIND` of scaling: strong or weak")
	own.StringVar(&c.Decimal, "decimal", "", "a table's decimal `MARK`, point or comma; the other groups thousands")
	cmd.Flags().AddFlagSet(own)
	// A refusal suggests this command line again, with other columns.
	cmd.PreRun = func(cmd *cobra.Command, args []string) {
		c.Command = repeatCommand(cmd, args, func(flag string) bool { return own.Lookup(flag) != nil })
	}
	return c
}
