package checkout

import "lpscale/harness/store"

// Line returns the hashes of the line of first parents that a sweep's history follows, the oldest first.
func Line(sweep store.Folder) []string { return readFirstParents(sweep) }
