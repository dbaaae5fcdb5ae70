package timings

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/text"
)

// whyWeak says why a series is taken for one of weak scaling, or returns nothing.
func (s *sheet) whyWeak(g group, label string) string {
	switch {
	case s.given.Scaling == "weak":
		return "--scaling says"
	case s.given.Scaling == "strong" || mentions(label, "strong"):
		return ""
	case saysWeak(label):
		return "its name says"
	}
	for _, c := range s.inspected() {
		name := s.name(c)
		value := g[0].value(c)
		isConstant := !slices.ContainsFunc(g, func(r run) bool { return r.value(c) != value })
		switch {
		case isConstant && strings.HasPrefix(strings.ToLower(value), "strong"):
			return ""
		case isConstant && saysWeak(value) && len(value) <= maxName, saysWeak(name) && !isNo(value):
			return "the column " + text.Quote(name) + " says"
		case isLocalSize(name) && isConstant, sizeName(name) && !isLocalSize(name) && g.grows(c):
			return "the size " + text.Quote(name) + " shows"
		}
	}
	if saysWeak(s.baseName()) || saysWeak(s.Title) {
		return "the file's name or title says"
	}
	return ""
}

func isNo(value string) bool {
	return slices.Contains([]string{"0", "no", "false", ""}, strings.ToLower(value))
}

// size reads one like 4096, 2M or 64x64x32.
func size(value string) float64 {
	product := 1.0
	for part := range strings.SplitSeq(strings.NewReplacer("×", "x", "*", "x", "X", "x", "^3", "", "^2",
		"").Replace(value), "x") {
		part = ungroup(strings.TrimSpace(part))
		digits := strings.TrimRight(part, "kKMGB ")
		v, _ := text.Number(strings.ReplaceAll(digits, ",", "")) // 0 for what is no size
		if suffix := strings.TrimSpace(part[len(digits):]); suffix != "" {
			v *= math.Pow(1000, float64(1+strings.Index("KMGB", strings.ToUpper(suffix[:1]))))
		}
		product *= v
	}
	return product
}

// grows reports whether a column has one size for each count, which rises with it and is not the count itself.
func (g group) grows(c int) bool {
	sorted := slices.SortedStableFunc(slices.Values(g), func(a, b run) int { return a.workers - b.workers })
	sizes := make([]float64, len(sorted))
	isCount := true
	for i, r := range sorted {
		sizes[i] = size(r.value(c))
		isCount = isCount && sizes[i] == float64(r.workers)
		if i > 0 && cmp.Compare(sizes[i], sizes[i-1]) != cmp.Compare(r.workers, sorted[i-1].workers) {
			return false
		}
	}
	// Less growth is the rounding of one size to a multiple of the count.
	return !isCount && sizes[0] > 0 && sizes[len(sizes)-1] >= 1.2*sizes[0]
}

// isLevel reports whether times neither fall nor rise much over at least fourfold counts, as under weak scaling.
func (g group) isLevel() bool {
	points := splitBy([]group{g}, func(r run) string { return strconv.Itoa(r.workers) })
	slices.SortFunc(points, func(a, b group) int { return a[0].workers - b[0].workers })
	isOff := func(p group) bool { return !(math.Abs(math.Log(p.shortest()/points[0].shortest())-0.25) < 0.35) }
	return points[len(points)-1][0].workers >= 4*points[0][0].workers && !slices.ContainsFunc(points, isOff)
}
