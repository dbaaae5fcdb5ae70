package timings

import (
	"math"
	"slices"

	"lpscale/harness/internal/table"
)

// This file decides among several columns that could each be the time, by their names and their numbers together.

// contender is a column that could be the result, with its time at each sampled row, or 0.
type contender struct {
	column, rank            int
	isRate, isTotal, isPart bool
	seconds                 []float64
}

var (
	totalWord = oneOf(`total totaltime tot overall wall\pL* elapsed\pL* real whole`)
	partWord  = oneOf(`run runtime solve solvetime solution exec execution`)
)

// contest returns the columns to which no other is preferred. best lists the columns of the lowest rank.
func (s *sheet) contest(best, ranks, rates []int) []int {
	if len(best) > maxInspected || len(s.repeatsOf(best[0])) > 1 {
		return best
	}
	// A rate is no rival of a column that names the run's time, unless every run was given the same time.
	ratesCompete := ranks[best[0]] > rankMean || !s.varies(best[0])
	var all []contender
	for c, name := range s.Header {
		isTotal := hasWord(name, totalWord) && (ranks[c] < noRank || len(words(name)) == 1)
		isRival := ranks[c] <= rankMean || isTotal || ratesCompete && slices.Contains(rates, c) && isRate(name)
		if slices.Contains(best, c) || isRival && len(all) < maxInspected && s.isFree(c) {
			all = append(all, s.newContender(c, ranks[c], isTotal))
		}
	}
	slices.SortStableFunc(all, func(a, b contender) int { return a.rank - b.rank })
	var counts []float64
	for _, r := range s.sample() {
		workers, _ := s.count(s.Rows[r]) // 0 for a row without one
		counts = append(counts, float64(workers))
	}
	isBeaten := map[int]bool{}
	for i, a := range all {
		for _, b := range all[i+1:] {
			isBeaten[loser(a, b, counts)] = true
		}
	}
	var left []int
	for _, c := range all {
		if !isBeaten[c.column] {
			left = append(left, c.column)
		}
	}
	if left == nil {
		return best
	}
	return left
}

// sample returns the numbers of at most 2,000 rows, spread evenly.
func (s *sheet) sample() (rows []int) {
	for r := 0; r < len(s.Rows); r += 1 + len(s.Rows)/2000 {
		rows = append(rows, r)
	}
	return rows
}

func (s *sheet) newContender(c, rank int, isTotal bool) contender {
	k := contender{column: c, rank: rank, isTotal: isTotal, isRate: isRate(s.Header[c])}
	k.isPart = !isTotal && (rank == rankPartly || hasWord(s.Header[c], partWord))
	trial := sheet{Table: table.Table{Header: s.Header, Separator: s.Separator}, given: s.given, unit: s.unit}
	for _, r := range s.sample() {
		trial.Rows = append(trial.Rows, s.Rows[r])
	}
	trial.isRate = k.isRate
	unit := trial.unitOf(c)
	marks := trial.decimalMarks([]int{c})
	for _, r := range trial.Rows {
		measured, _ := trial.measure(r, c, unit, marks) // a cell that cannot be read has no say
		k.seconds = append(k.seconds, measured.seconds)
	}
	return k
}

// loser returns the column that gives way to the other, or −1 if both are reasonable. The rank of a is no worse.
func loser(a, b contender, counts []float64) int {
	least, most := b.over(a, nil)
	isMultiple := least > 1.9 && most < 1.02*least // as a total over the repeats is
	switch {
	case least > most: // no row has both
	case b.isSumOf(a, counts), least > 0.99 && most < 1.01:
		return b.column
	case a.isSumOf(b, counts), a.isPart && b.isTotal && least > 0.99 && b.falls(counts) && !isMultiple:
		return a.column
	case b.isPart && a.isTotal && most < 1.01 && (a.rank < b.rank || a.falls(counts)):
		return b.column
	}
	if a.rank == b.rank || b.rivals(a, counts) {
		return -1
	}
	return b.column
}

// rivals reports whether a column is as reasonable as one whose name is better, and gives other speedups.
func (k contender) rivals(better contender, counts []float64) bool {
	least, most := k.over(better, nil)
	if most < 1.02*least {
		return false
	}
	isAverage := k.rank == rankMedian || k.rank == rankMean
	return k.isRate || isAverage && better.isTotal && most > 1.5*least ||
		k.isTotal && least > 0.99 && (better.isPart || k.falls(counts) || !better.falls(counts))
}

// over returns the least and the greatest ratio of two columns, each divided by a row's divisor unless that is nil.
func (k contender) over(other contender, divisors []float64) (least, most float64) {
	least = math.Inf(1)
	for i, seconds := range k.seconds {
		ratio := seconds / other.seconds[i]
		if divisors != nil {
			ratio /= divisors[i]
		}
		if ratio > 0 && !math.IsInf(ratio, 0) {
			least, most = min(least, ratio), max(most, ratio)
		}
	}
	return least, most
}

// isSumOf reports whether a column is the other one's time summed over the workers.
func (k contender) isSumOf(other contender, counts []float64) bool {
	least, most := k.over(other, counts)
	return k.isTotal && least > 0.85 && most < 1.05 && least <= most && slices.Max(counts) > 1
}

// falls reports whether the time falls with the count, on the whole.
func (k contender) falls(counts []float64) bool {
	var n, sumX, sumY, sumXY, sumXX float64
	for i, seconds := range k.seconds {
		if seconds > 0 && counts[i] > 0 {
			x := math.Log(counts[i])
			y := math.Log(seconds)
			n, sumX, sumY, sumXY, sumXX = n+1, sumX+x, sumY+y, sumXY+x*y, sumXX+x*x
		}
	}
	return n*sumXY-sumX*sumY < -0.02*(n*sumXX-sumX*sumX)
}
