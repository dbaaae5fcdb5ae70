package timings

import (
	"cmp"
	"math"
	"slices"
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
		isConstant := g.isConstant(c)
		switch {
		case isConstant && strings.HasPrefix(strings.ToLower(value), "strong"):
			return ""
		case isConstant && saysWeak(value) && len(value) <= maxName, saysWeak(name) && !isNo(value):
			return "the column " + text.Quote(name) + " says"
		case isShare(name) && isConstant && (sizeName(name) || hasWord(name, workWord) || s.hasTotal(g, c)),
			sizeName(name) && !isShare(name) && g.growth(c) >= 1.2: // less is the rounding of a size to the count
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

// size reads a problem size such as 4096, 2M or 64x64x32.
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

// growth returns the ratio of a column's last size to its first, if it has one size for each count, which rises with
// the count and is not the count itself. Otherwise it returns 0.
func (g group) growth(c int) float64 {
	sorted := slices.SortedStableFunc(slices.Values(g), func(a, b run) int { return a.workers - b.workers })
	var first, last float64
	isCount := true
	for i, r := range sorted {
		next := size(r.value(c))
		if i == 0 {
			first = next
		} else if cmp.Compare(next, last) != cmp.Compare(r.workers, sorted[i-1].workers) {
			return 0
		}
		last, isCount = next, isCount && next == float64(r.workers)
	}
	if isCount || first <= 0 {
		return 0
	}
	return last / first
}

// mayBeWork reports whether a column could measure the problem, as it is no count of workers and no result.
func (s *sheet) mayBeWork(c int) bool {
	name := s.name(c)
	head, _, _ := strings.Cut(strings.Join(words(name), " "), " per ")
	isRepeat := hasWord(head, repeatWord) && !hasWord(head, workWord)
	return c != sectionColumn && head != "" && !isRepeat && !s.isTimeOrRate(c) && countRank(head) >= rankLetter &&
		!perCount().MatchString(joined(head)) && !hasWord(head, incidentalWord) &&
		!hasWord(head, speedupWord)
}

// hasTotal reports whether some column is the count times a column's share of each worker.
func (s *sheet) hasTotal(g group, share int) bool {
	return len(g.curve()) > 1 && s.mayBeWork(share) && slices.ContainsFunc(s.inspected(), func(c int) bool {
		return s.mayBeWork(c) && !slices.ContainsFunc(g, func(r run) bool {
			return !(math.Abs(size(r.value(c))/size(r.value(share))/float64(r.workers)-1) < 0.02)
		})
	})
}

// warnOfGrowth says what speaks for weak scaling in a series of times that is taken for strong scaling.
func (s *sheet) warnOfGrowth(g group) {
	const advice = "if the problem grew with the count, give --scaling weak, and otherwise --scaling strong"
	c := g.curve()
	for _, column := range s.inspected() {
		if len(c) < 2 || !s.mayBeWork(column) {
			continue
		}
		name := s.name(column)
		value := g[0].value(column)
		// Iterations, or anything measured, may well grow under strong scaling.
		isWhole := !slices.ContainsFunc(g, func(r run) bool { return fraction().MatchString(r.value(column)) })
		isWork := hasWord(name, workWord) || mentions(name, "steps")
		quotient := text.Shell("--seconds", strings.Join(s.names(s.results), ",")+"/"+name)
		grows := g.growth(column) >= 1.01 && (isWhole && !hasWord(name, workWord) || !c.scales())
		switch {
		case grows && isWork:
			s.warnf("the column %s grows with the count; %s, with %s if the runs did unequal work",
				text.Quote(name), advice, quotient)
			return
		case grows:
			s.warnf("the column %s grows with the count; %s", text.Quote(name), advice)
			return
		case isWork && g.spread(column) >= 2:
			s.warnf("the column %s differs between the counts; if they did not do the same work, "+
				"divide the times by it with %s, or choose rows with --where", text.Quote(name), quotient)
			return
		case isShare(name) && size(value) > 0 && g.isConstant(column):
			s.warnf("the column %s is the same at every count; %s", text.Quote(name), advice)
			return
		}
	}
	if c.isLevel() {
		s.warnf("more workers hardly change the time; if the problem grew with them, give --scaling weak")
	}
}

// spread returns the ratio of a column's largest size to its smallest.
func (g group) spread(c int) float64 {
	least := math.Inf(1)
	most := 0.0
	for _, r := range g {
		if v := size(r.value(c)); v > 0 {
			least, most = min(least, v), max(most, v)
		}
	}
	return most / least
}

// warnOfExcess says where the problem of a weak series has grown much faster than the count.
func (s *sheet) warnOfExcess(g group) {
	c := g.curve()
	for _, column := range s.inspected() {
		if len(c) > 1 && sizeName(s.name(column)) && g.growth(column) > 1.5*c[len(c)-1].workers/c[0].workers {
			s.warnf("the size %s grows faster than the count, so each worker has more to do, and the weak-scaling "+
				"efficiency is too low", text.Quote(s.name(column)))
		}
	}
}

func (g group) isConstant(c int) bool {
	return !slices.ContainsFunc(g, func(r run) bool { return r.value(c) != g[0].value(c) })
}

// sizesOf returns the size of the problem at each count, if some column shows it.
func (s *sheet) sizesOf(g group, counts []int) (sizes []string) {
	columns := s.inspected()
	i := slices.IndexFunc(columns, func(c int) bool { return s.mayBeWork(c) && g.growth(c) > 1 })
	if i < 0 {
		return nil
	}
	byCount := map[int]string{}
	for _, r := range g {
		byCount[r.workers] = s.name(columns[i]) + "=" + r.Cell(columns[i])
	}
	for _, workers := range counts {
		sizes = append(sizes, byCount[workers])
	}
	return sizes
}
