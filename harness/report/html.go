package report

import (
	_ "embed" // for the template
	"encoding/base64"
	"html/template"
	"io"
	"slices"

	"lpscale/harness/analysis"
)

//go:embed page.html
var pageSource string

type page struct {
	Name       string
	Predicted  bool
	Findings   []finding
	Plots      []picture
	Tables     []table
	Warnings   []string
	Failures   []table
	Provenance table
}

type finding struct{ Series, Sentence string }

type picture struct {
	Title string
	// Source holds the image itself, so that the page needs no other file.
	Source template.URL
}

func writeHTML(w io.Writer, s analysis.Summary, drawings []drawing) error {
	p := page{
		Name:       s.Name,
		Predicted:  slices.ContainsFunc(s.Series, func(s analysis.Series) bool { return s.Predicted }),
		Tables:     seriesTables(s),
		Warnings:   s.AllWarnings(),
		Failures:   failureTables(s),
		Provenance: provenanceTable(s),
	}
	for _, series := range s.Series {
		p.Findings = append(p.Findings, finding{Series: series.Label(), Sentence: sentence(series)})
	}
	for _, d := range drawings {
		source := template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(d.svg))
		p.Plots = append(p.Plots, picture{Title: d.title, Source: source})
	}
	t, err := template.New("page").Parse(pageSource)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
