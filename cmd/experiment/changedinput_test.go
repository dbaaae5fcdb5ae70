package main

import "testing"

func TestAChangedInputIsNamed(t *testing.T) {
	for script, want := range map[string]string{
		"echo >>a.in": `("a.in")`,
		"echo >c.in":  `("c.in")`,
		"rm a.in":     `("a.in")`,
		"rm b.txt":    `("b.txt")`,
	} {
		u := newUser(t)
		u.write("a.in", "")
		u.write("b.txt", "")
		u.writeSweep(script, "inputs: ['*.in', b.txt]")
		u.run(1, "run", "s.yaml").logs("an input has changed during the sweep " + want)
	}
}
