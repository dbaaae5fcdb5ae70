package report

import (
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
)

// builder builds the document of a summary.
type builder struct {
	analysis.Summary
	doc     document.Document
	byLabel map[string]analysis.Series
	// failures has the failed attempts of each series by its label, but for those that were cut short.
	failures map[string][]analysis.Failure
	// costs is the unit of time that all the report's costs share.
	costs      costUnit
	benchmarks []analysis.Benchmark
}

func newBuilder(s analysis.Summary) *builder {
	s = s.Upgraded()
	b := &builder{Summary: s, byLabel: map[string]analysis.Series{}, costs: costUnitOf(s.Series)}
	b.benchmarks = s.Benchmarks()
	for _, series := range s.Series {
		b.byLabel[series.Label()] = series
	}
	b.failures = map[string][]analysis.Failure{}
	for _, f := range slices.Concat(s.Failed, s.Retried) {
		if !f.CutShort {
			b.failures[f.Series] = append(b.failures[f.Series], f)
		}
	}
	return b
}

// document returns the report but for its merged warnings. This is the only list of a report's contents, and every
// format follows its order.
func (b *builder) document(ordered []document.Table, figures []document.Figure) document.Document {
	b.doc = document.Document{Title: shortName(b.Name, 48)}
	if b.opensWithBenchmark() {
		b.addStandings()
	}
	if b.hasOverview() {
		b.addOverview()
		b.addComparisonSentences()
	} else {
		b.addComparisonSentences()
		b.addSentences()
	}
	b.addGrowth()
	b.addSpending()
	b.addReadings()
	b.addNotices()
	b.addTables(document.Answer, ordered...)
	b.addPredictions()
	if !b.opensWithBenchmark() {
		b.addStandings()
	}
	addFigures(&b.doc, figures)
	document.Add(&b.doc, document.Appendix, document.Heading("Tables"))
	b.addOutcomeTables()
	b.addSizeTables()
	b.addSeriesTables()
	b.addComparisonTables()
	b.addFailures()
	b.addProvenance()
	b.addTables(document.Data, b.summarySheet(), b.sizeSheet(), b.predictionSheet(), b.benchmarkSheet())
	b.addOwnWarnings()
	return b.doc
}

func (b *builder) addTables(level document.Level, tables ...document.Table) {
	document.Add(&b.doc, level, tables...)
}

// addFinding adds the sentences about one subject, if there are any.
func (b *builder) addFinding(level document.Level, subject string, sentences ...string) {
	if len(sentences) > 0 {
		document.Add(&b.doc, level, document.Paragraph{Subject: subject, Sentences: sentences})
	}
}

func addFigures(d *document.Document, figures []document.Figure) {
	if len(figures) > 0 {
		document.Add(d, document.Appendix, document.Heading("Plots"))
		document.Add(d, document.Appendix, figures...)
	}
}
