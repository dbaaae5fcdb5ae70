package wire

// radix is the number of groups of ranks that one round of a reduce-scatter merges. A round of four takes little
// longer than one of two, as its three messages overlap.
const radix = 4

// Transfer is one message of a reduce-scatter. It holds the sender's partial results for the parts of the ranks
// First, First+Step and so on. A rank's own share of a sum is listed too, as a transfer to itself.
type Transfer struct{ From, To, First, Step int }

// Parts returns how many ranks' parts the message holds, in a group of some size.
func (t Transfer) Parts(size int) int { return (size - t.First + t.Step - 1) / t.Step }

// Route returns the rounds of a reduce-scatter. Each round merges adjacent groups of ranks, so that the partial results
// are those of the binomial tree of an all-reduce. Within a round, every rank's first message comes before any second.
func Route(size int) (rounds [][]Transfer) {
	for span := 1; span < size; span *= radix {
		var round []Transfer
		for turn := range radix {
			for from := 0; from < size; from += radix * span {
				groups := groupsWithin(size, from, span)
				for first := 0; first < min(radix*span, size) && turn < groups; first++ {
					source := from + (first/span+turn)%groups*span
					round = append(round, Transfer{
						From:  holder(size, source, span, first%span),
						To:    holder(size, from, radix*span, first),
						First: first,
						Step:  radix * span,
					})
				}
			}
		}
		rounds = append(rounds, round)
	}
	return rounds
}

// groupsWithin counts the groups of span ranks, from a rank on, that one round merges. The last may be incomplete.
func groupsWithin(size, from, span int) int { return min(radix, (size-from+span-1)/span) }

// holder returns the rank that has a group's partial results for the ranks whose numbers leave a remainder under
// division by the group's span.
func holder(size, from, span, remainder int) int {
	for span > 1 {
		span /= radix
		from += remainder / span % groupsWithin(size, from, span) * span
		remainder %= span
	}
	return from
}
