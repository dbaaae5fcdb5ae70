package text

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// This file words every count, time, share and ratio that a user reads, so that one figure reads alike everywhere.

// Noun is the plural word for what a series counts, such as "nodes". The empty Noun stands for workers.
type Noun string

// Nodes is the Noun of a sweep that lists nodes.
const Nodes Noun = "nodes"

// NounOf returns Nodes if a series fills each node with some ranks, and otherwise the empty Noun.
func NounOf(ranksPerNode int) Noun {
	if ranksPerNode > 0 {
		return Nodes
	}
	return ""
}

// Count words one or more counts: "L=4", "L=2, 4", "1 node" or "2, 4 nodes".
func (n Noun) Count(counts ...int) string { return n.list(counts, ", ") }

// AnyOf words counts of which one or more are meant: "L=2, 4 or 8".
func (n Noun) AnyOf(counts ...int) string { return n.list(counts, " or ") }

func (n Noun) list(counts []int, beforeLast string) string {
	list := ""
	for i, count := range counts {
		if i > 0 && i == len(counts)-1 {
			list += beforeLast
		} else if i > 0 {
			list += ", "
		}
		list += strconv.Itoa(count)
	}
	switch {
	case n == "":
		return "L=" + list
	case list == "1":
		return "1 " + n.Singular()
	default:
		return list + " " + string(n)
	}
}

// Header returns the header of a column of counts: "L" or "nodes".
func (n Noun) Header() string { return cmp.Or(string(n), "L") }

// Plural returns a word such as "workers" or "nodes".
func (n Noun) Plural() string { return cmp.Or(string(n), "workers") }

// Singular returns a word such as "worker" or "node".
func (n Noun) Singular() string {
	if n == "processes" {
		return "process"
	}
	return strings.TrimSuffix(n.Plural(), "s")
}

// Origin says whether a figure was measured or comes from a model.
type Origin bool

// The origins.
const (
	Measured  Origin = false
	Predicted Origin = true
)

// Noun returns "time" or "predicted time".
func (o Origin) Noun(noun string) string { return o.either(noun, "predicted "+noun) }

// Label returns "sim" or "sim (predicted)".
func (o Origin) Label(label string) string { return strings.TrimSpace(label + o.Suffix()) }

// Suffix returns what Label adds.
func (o Origin) Suffix() string { return o.either("", " (predicted)") }

// Figure returns "64" or "64, predicted".
func (o Origin) Figure(figure string) string { return o.either(figure, figure+", predicted") }

// Is returns the verb "is" or "is predicted to be".
func (o Origin) Is() string { return o.either("is", "is predicted to be") }

// Title returns the title of a table, and adds that all its figures are predicted if they are.
func (o Origin) Title(title string) string {
	return o.either(title, title+"; every figure is predicted")
}

func (o Origin) either(measured, predicted string) string {
	if o == Predicted {
		return predicted
	}
	return measured
}

// Significant writes a number with three significant digits, and with more before the decimal point.
func Significant(v float64) string { return withDigits(v, 3) }

// Precise is Significant with four digits. Measured times and rates have that many.
func Precise(v float64) string { return withDigits(v, 4) }

func withDigits(v float64, digits int) string {
	switch size := math.Abs(v); {
	case v == 0:
		return "0"
	case size < 1e-4 || !(size < 1e15):
		return strconv.FormatFloat(v, 'e', digits-1, 64)
	default:
		return strconv.FormatFloat(v, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
	}
}

// Amount writes the value of any metric: a whole number as it is, and any other as Precise does.
func Amount(v float64) string {
	if isWhole(v) {
		return Exact(v)
	}
	return Precise(v)
}

// Exact writes every digit of a number. A whole number, such as a count of bytes, gets no exponent.
func Exact(v float64) string {
	if isWhole(v) {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func isWhole(v float64) bool { return v == math.Trunc(v) && math.Abs(v) < 1e15 }

// Brief writes a number with up to three significant digits and no zeros after them: "75", "2.5" or "1234".
func Brief(v float64) string {
	if math.Abs(v) >= 100 {
		return Significant(v)
	}
	return strconv.FormatFloat(v, 'g', 3, 64)
}

// Ratio writes a speedup or another ratio with two decimals, or with two digits if it is below 0.1.
func Ratio(v float64) string {
	if v < 0.1 {
		return strconv.FormatFloat(v, 'g', 2, 64)
	}
	return strconv.FormatFloat(v, 'f', 2, 64)
}

// Percent writes a share with one decimal: "93.0%".
func Percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// RoundPercent writes a share for a sentence: "8%". It keeps a decimal where rounding would mislead: "0.4%", "99.8%".
func RoundPercent(share float64) string {
	if share < 0.02 || share >= 0.995 && share < 1 {
		return Percent(share)
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// BriefPercent writes a share that the user has set: "75%" or "2.5%".
func BriefPercent(share float64) string { return Brief(100*share) + "%" }

// SignedPercent writes the share by which a figure has changed: "+5.0%".
func SignedPercent(share float64) string { return fmt.Sprintf("%+.1f%%", 100*share) }
