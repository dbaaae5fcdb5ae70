package timings

import (
	"slices"
	"strings"

	"lpscale/internal/lazy"
)

// This file says what the name of a column suggests. A rank orders the candidates for a role: the lowest wins.
const (
	rankPlain  = iota // the name is the role's own, such as seconds or nodes
	rankWhole         // it says that it is the whole time
	rankMedian        // it is a median of times
	rankMean          // it is a mean, or some other time of the run
	rankPartly        // it has the role's word among others
	rankLetter        // it is a single letter
	noRank
)

var (
	wordBreak = lazy.Compile(`(\p{Ll})(\p{Lu})|(\pL)(\d)|(\d)(\pL)`)
	wordOf    = lazy.Compile(`[\pL\d]+|/`)
	bracketed = lazy.Compile(`[(\[]([^)\]]*)[)\]]`)
	// enumerator matches the number of a column, as in "(3) mean" or "3:mean".
	enumerator = lazy.Compile(`[(\[]\d+[)\]]|^\d+[.:)] ?(\pL)`)
)

// words returns the words of a name, in lower case. A slash is the word per.
func words(name string) []string { return slices.Clone(rememberedWords(name)) }

var rememberedWords = lazy.Remembered(splitWords)

func splitWords(name string) []string {
	name = strings.NewReplacer("GPUs", "Gpus", "CPUs", "Cpus", "OpenMP", "Omp").Replace(name)
	name = enumerator().ReplaceAllString(name, " $1")
	all := wordOf().FindAllString(strings.ToLower(wordBreak().ReplaceAllString(name, "$1$3$5 $2$4$6")), -1)
	for i, w := range all {
		if w == "/" {
			all[i] = "per"
		}
	}
	return all
}

func joined(name string) string { return strings.Join(words(name), "") }

func hasWord(name string, list lazy.Regexp) bool {
	return slices.ContainsFunc(words(name), list().MatchString)
}

func oneOf(list string) lazy.Regexp {
	return lazy.Compile("^(?:" + strings.Join(strings.Fields(list), "|") + ")$")
}

const countNouns = `workers?|procs?|process(?:es|ors?)?|threads?|nodes?|ranks?|cores?|cpus?|gpus?|tasks?|pes|mpi|omp|` +
	`openmp|devices|hosts|sockets|executors|np|nt|nth|gomaxprocs`

var (
	plainCount = lazy.Compile(`^(?:parameter)?(?:n|num|nb|nr|no|number|total|tot|alloc|omp|mpi|of|compute)*` +
		`(?:` + countNouns + `)(?:count|l|n|p|num|number|used|total|size)?$|^(?:world|comm)size$`)
	countWord   = lazy.Compile(`^(?:n|num)?(?:` + countNouns + `|jobs)$`)
	countLetter = lazy.Compile(`^(?:parameter)?[lp]$`)
	// notCount are the words of a name that is about counts, and is none.
	notCount = oneOf(`id ids list name names hours? mem memory freq type model usage util load percent`)
	perCount = lazy.Compile(`per(?:` + countNouns + `|socket)$|^[pt]pn$`)
)

func countRank(name string) int {
	switch {
	case plainCount().MatchString(joined(name)):
		return rankPlain
	case countLetter().MatchString(joined(name)):
		return rankLetter
	case hasWord(name, notCount) || hasWord(name, timeWord) || isRate(name) || sizeName(name):
		return noRank
	case hasWord(name, countWord) || perCount().MatchString(joined(name)):
		return rankPartly
	default:
		return noRank
	}
}

// countUnit returns what a column counts, in the plural, or nothing if its name does not say.
func countUnit(name string) string {
	name = joined(name)
	for _, word := range [][2]string{
		{"per", ""}, {"node", "nodes"}, {"core", "cores"}, {"thread", "threads"}, {"rank", "ranks"},
		{"processor", "processors"}, {"proc", "processes"}, {"gpu", "GPUs"}, {"cpu", "CPUs"}, {"task", "tasks"},
		{"mpi", "ranks"}, {"omp", "threads"},
	} {
		if strings.Contains(name, word[0]) {
			return word[1]
		}
	}
	return ""
}

var (
	timeWord = oneOf(`\pL*times? elapsed\pL* duration seconds secs wall wallclock real timings? tts`)
	// notTime are the words of a time that is not how long a run took, or of a figure that comes from one.
	notTime = oneOf(`(?:cpu|user|sys|system|start|end|submit|date|queue|wait|core|node)(?:times?)?
		limit stamp std stdev stddev sd dev err error var variance ci speedup efficiency ideal ratio percent
		relative steps cost`)
	plainTime = lazy.Compile(`^(?:seconds|secs?|(?:wall|wallclock|elapsed|run|solve)?time|elapsed|duration)$`)
	wholeTime = lazy.Compile(`^(?:total|overall|wall|clock|real|elapsed|raw|exec|execution|run|tot|t|to|` +
		`solution|times?|timings?|duration|tts)+$`)
	meanWord = oneOf(`avg average mean ave av`)
	rateWord = oneOf(`[kmgtp]?(?:flops?|lups|ups|ops|bps|teps) throughput bandwidth bw performance perf fom rate
		fps qps sypd`)
	// vagueWord does not say whether more is better.
	vagueWord = oneOf(`performance perf score value result measurement fom`)
)

func timeRank(name string) int {
	rest, unit := splitUnit(name)
	has := func(list lazy.Regexp) bool { return slices.ContainsFunc(rest, list().MatchString) }
	core := strings.Join(slices.DeleteFunc(slices.Clone(rest), func(w string) bool {
		return meanWord().MatchString(w) || w == "median"
	}), "")
	isPlain := core == "" || plainTime().MatchString(core)
	isTime := has(timeWord) || unit > 0
	isWhole := isPlain || wholeTime().MatchString(core) && isTime || core == "t" && len(rest) > 1
	switch {
	case isRate(name) || has(notTime) || len(rest) == 0 && unit == 0:
		return noRank
	case isWhole && slices.Contains(rest, "median"):
		return rankMedian
	case isWhole && has(meanWord):
		return rankMean
	case isPlain || core == "t" && unit > 0:
		return rankPlain
	case isWhole || core == "ttotal" || core == "twall":
		return rankWhole
	case isTime:
		return rankPartly
	case core == "t":
		return rankLetter
	default:
		return noRank
	}
}

var (
	sizeWord = oneOf(`n \pL*size n[xyz] ntot ntotal dim dimension length height width depth grid mesh resolution scale
		n?(?:cells|elements|elems|atoms|particles|bodies|points|dofs?|unknowns|rows|zones|vertices|items|samples)`)
	workWord = oneOf(`work iters? iterations ops operations trials paths`)
	notSize  = oneOf(`world comm mpi block tile chunk batch window file mem memory message msg heap cache process proc`)
	// settingWord is in the name of a column that says what was run.
	settingWord = oneOf(`series solver problem case testcase test benchmark bench name label config configuration
		version variant method algorithm algo impl implementation compiler code app application program command
		machine system cluster platform arch model dataset input mode type scheme strategy schedule kernel class
		precision backend library lib scaling study experiment package instance workload`)
	problemWord = oneOf(`problem case testcase test benchmark dataset input class instance workload matrix graph
		file filename phase stage part timer region stat statistic metric`)
	methodWord = oneOf(`solver config configuration version variant method algorithm algo impl implementation compiler
		code command machine system cluster platform arch scheme strategy schedule backend library lib`)
	// repeatWord is in the name of a column that tells repeats apart.
	repeatWord = oneOf(`run runs rep reps repeat repetition replicate trial try attempt sample iter iteration
		id index idx no seed round pass lap loop epoch replica rerun take launch execution measurement nr num number
		seq itr it irun irep iiter repeats trials lauf versuch wiederholung essai`)
	// stepWord is the name of a column that numbers the steps of a run.
	stepWord = oneOf(`[it]?(?:time)?(?:step|cycle|frame)(?:no|nr|num|number|id|index)?`)
	// incidentalWord is in the name of a column that says when or where a run happened to be, or what it found.
	incidentalWord = oneOf(`date\pL* \pL*stamp notes? comments? remarks? job\pL* host hostname \pL*list pid
		start end submit speedup efficiency ideal std\pL* err error residual checksum energy mem memory \pL*rss
		cost path log unnamed units? user sys cpu\pL*time totalcpu`)
	// speedupWord is in the name of a column that is a speedup already.
	speedupWord = oneOf(`speedups? gain acceleration ratio relative`)
	// cpuTimeWord is in the name of a CPU time, if its values are times. Otherwise a system is a machine.
	cpuTimeWord = oneOf(`user sys system`)

	stateName = oneOf(`(?:job|run|exit)?(?:state|status|result|outcome) (?:exit|return|ret)(?:code)? rc`)
	flagName  = oneOf(`success successful ok passed valid verified correct`)
	jobName   = oneOf(`job jobid slurmjobid jobidraw`)
	unitName  = oneOf(`(?:time|score|value|result)?units?`)
	valueName = oneOf(`value result score measurement`)
)

// sizeName reports whether a column's name stands for the size of the problem.
func sizeName(name string) bool {
	all := words(name)
	isCount := len(all) > 1 && all[0] == "n" && !slices.ContainsFunc(all[1:], sizeWord().MatchString)
	return hasWord(name, sizeWord) && !hasWord(name, notSize) && !hasWord(name, timeWord) && !isCount
}

// isShare reports whether a column's name stands for one worker's part of something.
func isShare(name string) bool {
	return perCount().MatchString(joined(name)) || slices.Contains(words(name), "local")
}

func mentions(s, word string) bool { return strings.Contains(strings.ToLower(s), word) }

var weakWord = lazy.Compile(`(?i)(^|[^tT])weak`)

// saysWeak reports whether a text names weak scaling, and not strong too.
func saysWeak(s string) bool { return weakWord().MatchString(s) && !mentions(s, "strong") }
