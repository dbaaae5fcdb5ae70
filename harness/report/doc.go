// Package report turns the results of the package analysis into sentences, tables and plots.
//
// [Write] creates all the files of a report in a folder: summary.json, summary.csv, summary.md, summary.tex,
// report.html and the plots. [Print] shows a report in a terminal. [PrintComparison], [PrintHistory] and
// [PrintBisection] show the verdicts of the regression gate.
//
// A report, a comparison, a history and a bisection each become one document, which every format renders. outline.go
// lists the contents of a report, and each topic has a file of its own. The package computes no statistics.
package report
