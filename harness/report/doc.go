// Package report writes a summary as sentences, tables, plots and a web page.
//
// [Write] creates all the files of a report in a folder: summary.json, summary.csv, summary.md, summary.tex,
// report.html and the plots. [Print] shows the findings in a terminal. [PrintComparison] and [PrintComparisonMarkdown]
// show the verdict of the regression gate.
//
// The package computes no statistics. Every number comes from the package analysis, so all formats agree. A predicted
// number is marked as predicted in each format, and text from the user is escaped for each format.
package report
