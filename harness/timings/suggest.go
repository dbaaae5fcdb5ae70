package timings

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// maxChoices is how many columns are tried for the count and for the result, and half the number of lines offered.
const maxChoices = 4

// maxUnnamedCount is the most workers that a column may hold whose name does not say that it counts them.
const maxUnnamedCount = 100_000

// timestampWord is in the name of a column that says when something happened.
var timestampWord = oneOf(`(?:start|end|submit|begin|finish)(?:time)? \pL*stamp`)

// refused is the refusal of a table, with the readings that would work for it.
type refused struct {
	error
	path  string
	given Columns
	// readings is empty if no flags can help.
	readings []Columns
}

// refusal adds to an error the columns of the whole table and, if flags can help, a command line for each reading.
func (s *sheet) refusal(whole sheet, err error) error {
	isQuestion := errors.As(err, new(question))
	if isQuestion {
		err = fault.At(s.path, s.Line, "%w", err)
	}
	r := refused{error: fmt.Errorf("%w; the columns are %s", err, listed(whole.Header)), path: s.path, given: s.given}
	if isQuestion || s.lacksDecimal {
		r.readings = s.suggest(whole)
	}
	if isQuestion && r.readings == nil {
		r.error = fmt.Errorf("%w. No choice of them gives a plausible curve; "+
			"name them with --workers, and --seconds or --rate", r.error)
	}
	return r
}

func (r refused) Unwrap() error { return r.error }

func (r refused) Error() string {
	command := r.given.Command
	if command == nil {
		command = []string{"experiment", "report", text.PathArgument(r.path)}
	}
	var lines []string
	advice := ""
	for _, c := range r.readings {
		lines = append(lines, text.Shell(slices.Concat(command, c.flags())...))
		if len(c.Where) < len(r.given.Where) || c.Series == "" && r.given.Series != "" {
			advice = ". No reading works with your --where and --series, so they are left out"
		}
	}
	lines = slices.Compact(lines)
	switch {
	case len(lines) == 1:
		advice += ". Check that these flags are what you mean, and run: " + lines[0]
	case len(lines) > 1:
		advice += ". These readings give different numbers, so choose the one to run: \n  " +
			strings.Join(lines, "\n  ")
	}
	return r.error.Error() + advice
}

// Among returns the refusal for a command that reads several tables. It offers only flags whose columns all of them
// have, and otherwise a way to read this table on its own.
func (r refused) Among(paths []string) error {
	var lack string
	shared := slices.DeleteFunc(slices.Clone(r.readings), func(c Columns) bool {
		return slices.ContainsFunc(paths, func(path string) bool {
			_, _, err := c.Read(path)
			name, isMissing := errors.AsType[missingColumn](err)
			if isMissing {
				lack = path + " " + name.Error()
			}
			return isMissing
		})
	})
	if len(shared) > 0 || lack == "" {
		r.readings = shared
		return r
	}
	r.error = fmt.Errorf("%w. The flags apply to every table, and %s. Give the columns the same names in all tables; "+
		"or report each table on its own, and name the reports' folders in place of the tables, without these flags",
		r.error, lack)
	r.given.Command = nil
	return r
}

// suggest returns the plausible readings of the table. They keep the flags that were given, where they can.
func (s *sheet) suggest(whole sheet) []Columns {
	kept := s.given
	if s.workers != nil && kept.Workers == "" {
		kept.Workers = s.Header[s.workers[0]]
	}
	unfiltered := kept
	unfiltered.Series, unfiltered.Where = "", nil
	otherResult := unfiltered
	otherResult.Seconds, otherResult.Rate = "", ""
	for _, c := range []Columns{kept, unfiltered, otherResult, {}} {
		if found := whole.readings(c, s.rivals); found != nil {
			return found[:min(len(found), 2*maxChoices)]
		}
	}
	return nil
}

// readings completes some flags in each way that gives a curve which speeds up. If there is none, it returns the
// first way that only uses columns which are named for their roles.
func (s *sheet) readings(c Columns, rivals []int) (plausible []Columns) {
	var last []Columns
	counts, areNamed := s.countChoices(c.Workers)
	for _, c.Workers = range counts {
		for _, choices := range s.resultChoices(c, rivals) {
			var found []Columns
			for _, choice := range choices {
				for _, t := range s.try(choice) {
					if t.speedsUp {
						found = append(found, t.Columns)
					} else if last == nil && t.isNatural && (areNamed || len(s.Header) == 2) {
						last = []Columns{t.Columns}
					}
				}
			}
			plausible = append(plausible, found...)
			if found != nil {
				break
			}
		}
		if plausible != nil && !areNamed { // a falling time would also serve as the count of a rising one
			break
		}
	}
	if plausible == nil {
		return last
	}
	return plausible
}

// trial is the outcome of reading the table with some flags.
type trial struct {
	Columns
	speedsUp bool
	// isNatural is set if the result's name fits its flag, and it has a curve.
	isNatural bool
}

// try reads the table, with each decimal mark if it needs one.
func (s *sheet) try(c Columns) []trial {
	attempt := sheet{Table: s.Table, isWide: s.isWide, given: c}
	m, _, err := attempt.interpret()
	if attempt.lacksDecimal && c.Decimal == "" {
		comma, point := c, c
		comma.Decimal, point.Decimal = "comma", "point"
		return append(s.try(comma), s.try(point)...)
	}
	if err != nil {
		return nil
	}
	curves, speedingUp := 0, 0
	for i, g := range attempt.groups {
		curve := g.curve()
		if len(curve) > 1 {
			curves += len(g)
		}
		// Any number that grows would pass for a rate, so an unnamed one must grow as a rate does.
		isGuessedRate := attempt.isRate && !isRate(s.Header[g[0].column])
		if curve.speedsUp() && (!isGuessedRate || curve.scales()) ||
			m.Series[i].Weak && len(curve) > 1 && !isGuessedRate {
			speedingUp += len(g)
		}
	}
	runs := len(slices.Concat(attempt.groups...))
	name := s.Header[attempt.results[0]]
	isNamed := attempt.isRate && isRate(name) || !attempt.isRate && (isTimeName(name) || len(s.Header) == 2)
	return []trial{{Columns: c, speedsUp: 2*speedingUp >= runs, isNatural: isNamed && 2*curves >= runs}}
}

func isTimeName(name string) bool {
	return !isRate(name) && (timeRank(name) < noRank || hasWord(name, timeWord))
}

// countChoices returns the values for --workers that are worth a try, and whether their names say that they count.
func (s *sheet) countChoices(given string) (choices []string, areNamed bool) {
	if _, err := s.lookUp(given, "*"); err == nil {
		return []string{given}, true
	}
	var named, others []int
	for c, name := range s.Header[:min(len(s.Header), maxInspected)] {
		isWrong := func(cell string) bool {
			n, ok := parseCount(cell)
			return !ok && cell != "" && !isSequential(cell) || n > maxUnnamedCount
		}
		switch {
		case name == "" || !s.varies(c) || !s.mostly(c, isCountOrSequential):
		case countRank(name) < noRank:
			named = append(named, c)
		case !isTimeName(name) && !isRate(name) && !hasWord(name, repeatWord) && !hasWord(name, workWord) &&
			!hasWord(name, incidentalWord) && !slices.ContainsFunc(s.distinct(c), isWrong):
			others = append(others, c)
		}
	}
	if named == nil {
		return s.names(others), false
	}
	choices = s.names(named)
	// Nodes have ranks and ranks have threads, but a count of ranks is usually that on all the nodes.
	isFactor := func(c int) bool { return countUnit(s.Header[c]) == "threads" || isShare(s.Header[c]) }
	if len(named) == 2 && slices.ContainsFunc(named, isFactor) && s.areIndependent(named[0], named[1]) {
		choices = append(choices, strings.Join(choices, "*"))
	}
	return choices, true
}

// areIndependent reports whether each of two columns has several values at one value of the other.
func (s *sheet) areIndependent(a, b int) bool {
	pairs := map[[2]string]bool{}
	for _, r := range s.Rows {
		pairs[[2]string{r.Cell(a), r.Cell(b)}] = true
	}
	return len(pairs) > max(len(s.distinct(a)), len(s.distinct(b)))
}

func (s *sheet) names(columns []int) (names []string) {
	for _, c := range columns[:min(len(columns), maxChoices)] {
		names = append(names, s.Header[c])
	}
	return names
}

// looksUnmeasured reports whether some columns, which are not named as results, include one of sizes, or one of ratios
// to the smallest count. Sizes are whole numbers of years if taken as seconds, or are large powers of two.
func (s *sheet) looksUnmeasured(names string) (isSize, isRatio bool) {
	columns, _ := s.lookUp(names, ",") // they are from the header
	for _, c := range columns {
		if isTimeName(s.Header[c]) || isRate(s.Header[c]) && !isVague(s.Header[c]) {
			continue
		}
		arePowers, areWhole, startsAtOne := true, true, false
		largest, fewest := 0.0, maxCount
		for _, r := range s.Rows {
			v := size(bare(r.Cell(c)))
			workers, err := s.count(r)
			if v == 0 || err != nil {
				continue
			}
			mantissa, _ := math.Frexp(v)
			arePowers = arePowers && mantissa == 0.5
			areWhole = areWhole && v == math.Trunc(v)
			largest = max(largest, v)
			if workers <= fewest {
				startsAtOne = v == 1 && (startsAtOne || workers < fewest)
				fewest = workers
			}
		}
		isSize = isSize || arePowers && largest >= 1<<10 || areWhole && largest >= 1<<30
		isRatio = isRatio || startsAtOne
	}
	return isSize, isRatio
}

// saysNothing reports whether a column's name leaves open what the column holds.
func saysNothing(name string) bool {
	return !hasWord(name, incidentalWord) && !hasWord(name, notTime) && !hasWord(name, workWord) &&
		!sizeName(name) && (!hasWord(name, repeatWord) || hasWord(name, vagueWord)) && !isTimeName(name)
}

// resultChoices returns ways to give some flags a result. Those of one list count only if the earlier lists fail.
func (s *sheet) resultChoices(c Columns, rivals []int) [][]Columns {
	if _, _, err := s.lookUpResults(c); err == nil {
		return [][]Columns{{c}}
	}
	c.Seconds, c.Rate = "", ""
	s.workers, _ = s.lookUp(c.Workers, "*") // it is among the choices
	with := func(names ...string) (all []Columns) {
		for _, name := range names {
			asTime, asRate := c, c
			asTime.Seconds, asRate.Rate = name, name
			isSize, isRatio := s.looksUnmeasured(name)
			if (!isRate(name) || isVague(name)) && !isSize && !isRatio {
				all = append(all, asTime)
			}
			if !isTimeName(name) && !isSize {
				all = append(all, asRate)
			}
		}
		return all
	}
	where := func(test func(name string) bool) []string {
		return s.names(s.freeColumns(func(k int) bool {
			isOtherwiseKnown := s.isMinimum(k) || countRank(s.Header[k]) < rankLetter || s.Header[k] == "" ||
				hasWord(s.Header[k], timestampWord) || isCount(s.Header[k]) && !s.IsHeadless
			return k < maxInspected && test(s.Header[k]) && (!isOtherwiseKnown || slices.Contains(rivals, k))
		}))
	}
	unnamed := where(saysNothing)
	if len(unnamed) > 1 && !s.IsHeadless {
		unnamed = append(unnamed, strings.Join(unnamed, ","))
	}
	var gains []Columns
	for _, c.Rate = range where(func(name string) bool { return hasWord(name, speedupWord) }) {
		gains = append(gains, c)
	}
	c.Rate = ""
	isNamed := func(name string) bool { return isTimeName(name) || isRate(name) }
	return [][]Columns{{c}, with(s.names(rivals)...), with(where(isNamed)...), with(unnamed...), gains}
}
