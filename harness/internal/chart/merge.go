package chart

import (
	"math"
	"slices"
)

// hiddenWithin is the share of a panel's height within which one curve hides another.
const hiddenWithin = 0.012

// Coinciding groups the indices of a panel's curves so that those of a group would lie on each other.
func Coinciding(p Panel) [][]int {
	_, y := fitScales([]Panel{p})
	coincide := func(a, b Mark) bool { return a.X == b.X && math.Abs(y.at(a.Y)-y.at(b.Y)) <= hiddenWithin }
	var groups [][]int
	for i, c := range p.Curves {
		at := slices.IndexFunc(groups, func(group []int) bool {
			first := p.Curves[group[0]]
			isAlike := c.Guide == nil && first.Guide == nil && c.Style.IsPredicted == first.Style.IsPredicted &&
				c.Level == first.Level
			return isAlike && slices.EqualFunc(c.Marks, first.Marks, coincide)
		})
		if at < 0 {
			groups = append(groups, []int{i})
		} else {
			groups[at] = append(groups[at], i)
		}
	}
	return groups
}
