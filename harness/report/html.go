package report

import (
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/figure"
)

//go:embed *.html
var pageSources embed.FS

type page struct {
	Name      string
	Predicted bool
	// Unverified is set where some predicted series is of a program whose answers lpscale cannot check.
	Unverified bool
	// Unsolved is set where some predicted series has no answer, as it times a fixed number of steps.
	Unsolved bool
	// Standings are the tables of benchmarks that open the page.
	Standings []table
	// Overview has one table or none. With many series, Sections replace Tables, and the findings follow the plots.
	Overview []table
	Sections []section
	Findings []finding
	// Leading are the tables that sum up several series, and come before those of each.
	Leading    []table
	Plots      []picture
	Tables     []table
	Warnings   []string
	Failures   []table
	Provenance []table
}

// section is a table and the further tables that belong to it, which the page shows when it is opened.
type section struct {
	table
	Parts []table
}

func sectionsOf(tables []table) (sections []section) {
	for _, t := range tables {
		if t.Part && sections != nil {
			last := &sections[len(sections)-1]
			last.Parts = append(last.Parts, t)
		} else {
			sections = append(sections, section{table: t})
		}
	}
	return sections
}

type picture struct {
	Title string
	// Source holds the image itself, so that the page needs no other file.
	Source template.URL
	IsWide bool
}

// shortName keeps a name, such as that of an overlay of many inputs, to about most characters.
func shortName(name string, most int) string {
	if parts := strings.Split(name, " + "); len(parts) > 2 && len(name) > most {
		name = fmt.Sprintf("%s and %d more", parts[0], len(parts)-1)
	}
	if runes := []rune(name); len(runes) > most {
		return string(runes[:most/2]) + "…" + string(runes[len(runes)-most/2:])
	}
	return name
}

func writeHTML(w io.Writer, s analysis.Summary, drawings []drawing, ordered ...table) error {
	p := page{
		Name:      shortName(s.Name, 48),
		Predicted: slices.ContainsFunc(s.Series, func(s analysis.Series) bool { return s.Predicted }),
		Unverified: slices.ContainsFunc(s.Series, func(s analysis.Series) bool {
			return s.Predicted && (s.IsCommand() && !s.Answer.IsVerified() || s.Solver == "")
		}),
		Unsolved:   slices.ContainsFunc(s.Series, func(s analysis.Series) bool { return s.Predicted && s.Unsolved }),
		Findings:   findings(s),
		Leading:    slices.Concat(ordered, tablesOf(s, figure.PredictionTable, figure.OutcomeTable, figure.SizeTable)),
		Standings:  tablesOf(s, figure.StandingTable),
		Overview:   overviews(s),
		Tables:     tablesOf(s, figure.SeriesTable, figure.FitTable, figure.PairTable),
		Warnings:   s.AllWarnings(),
		Failures:   tablesOf(s, figure.FailureList),
		Provenance: tablesOf(s, figure.OriginList),
	}
	if hasOverview(s) {
		p.Sections = sectionsOf(p.Tables)
		p.Tables = nil
	}
	p.Plots = picturesOf(drawings)
	return execute(w, "page.html", p)
}

func picturesOf(drawings []drawing) (pictures []picture) {
	for _, d := range drawings {
		source := template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(d.svg))
		pictures = append(pictures, picture{Title: d.title, Source: source, IsWide: d.isWide})
	}
	return pictures
}

// execute fills in one of the pages.
func execute[T page | historyPage](w io.Writer, name string, content T) error {
	t, err := template.New(name).Funcs(template.FuncMap{"cells": htmlCells}).ParseFS(pageSources, name, "parts.html")
	if err != nil {
		return err
	}
	return t.Execute(w, content)
}

// htmlCells escapes a row. The template would take far longer, cell by cell.
func htmlCells(row []string) template.HTML {
	return template.HTML("<td>" + strings.Join(escaped(row, template.HTMLEscapeString), "</td><td>") + "</td>")
}
