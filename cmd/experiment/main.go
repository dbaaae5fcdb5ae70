// Command experiment measures how parallel LP solvers scale. Run it with --help.
package main

import "lpscale/cli"

func main() { cli.Main() }
