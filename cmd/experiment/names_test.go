package main

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

var awkwardNames = []string{
	`it's "quoted"`, "$(touch made) `touch made`", "two\nlines", "<script>alert(1)</script>", "../up", "=1+1", "@SUM(A1)", "a|b", `_%&#{}~^\input{x}`, "[x](y) *z*", "Größe Жук 测试",
}

func TestAwkwardSeriesNamesStayTextInEveryFormat(t *testing.T) {
	u, pdflatex := newUser(t), testenv.Program(t, "pdflatex", "texlive-latex-base")
	rows := [][]string{{"series", "workers", "seconds"}}
	for _, name := range awkwardNames {
		rows = append(rows, []string{name, "1", "2"}, []string{name, "2", "1"})
	}
	var timings strings.Builder
	testenv.Must(t, csv.NewWriter(&timings).WriteAll(rows))
	u.write("<b> & $x_.csv", timings.String())
	u.run(0, "report", "<b> & $x_.csv")
	const dir = "results/b-x-report/"

	table, err := csv.NewReader(strings.NewReader(u.read(dir + "summary.csv"))).ReadAll()
	testenv.Must(t, err)
	drawn := ""
	for decoder := xml.NewDecoder(strings.NewReader(u.read(dir + "plots/speedup.svg"))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		testenv.Must(t, err)
		if text, ok := token.(xml.CharData); ok {
			drawn += string(text)
		}
	}
	for i, name := range awkwardNames {
		flat, cell := strings.ReplaceAll(name, "\n", " "), table[1+2*i][0]
		if u.summary(dir).Series[i].Problem != name || strings.TrimPrefix(cell, "'") != flat || strings.ContainsAny(cell[:1], "=@") || !strings.Contains(drawn, flat) {
			t.Errorf("%q became %q in the CSV, or is not in the plot", name, cell)
		}
	}
	u.contains(u.read(dir+"summary.md"), `## a\|b`, "## two lines", `\[x\](y) \*z\*`, "&lt;script&gt;")
	if page := u.read(dir + "report.html"); strings.Contains(page, "<script") || strings.Contains(page, "<b>") {
		t.Error("a name became markup")
	}
	u.write("paper.tex", `\documentclass{article}\begin{document}\input{`+dir+`summary} The end.\end{document}`)
	for _, file := range []string{dir + "summary.tex", "paper.tex"} {
		u.startProgram(pdflatex, "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", file).exits(0)
	}
}

func TestAwkwardExperimentNamesStayTextInPathsAndJobScripts(t *testing.T) {
	for _, name := range awkwardNames {
		u, quoted := newUser(t), `"`+strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(name)+`"`
		u.write("s.yaml", "name: "+quoted+"\nsolvers: {name: command, label: "+quoted+", argv: [echo, '{p}', '{workers}'], params: {p: "+quoted+"}}\nworkers: 1\nrepeats: 1")
		if strings.ContainsAny(name, "\n/\\") {
			u.run(2, "run", "s.yaml").logs("s.yaml:1: the name")
			continue
		}
		u.run(0, "run", "s.yaml", "--no-plots")
		for _, r := range u.records("results/" + name) {
			u.contains(u.read("results/"+name+"/"+r.Log), name+" 1\n")
		}
		// With exec turned into printf, a shell shows the words that a job would run.
		_, script, _ := strings.Cut(u.run(0, "submit", "s.yaml", "--dry-run").stdout.String(), "#!/bin/bash\n")
		script, _, _ = strings.Cut(script, "==>")
		u.startProgram("bash", "-c", strings.Replace(script, "\nexec ", "\nprintf '<%s>' ", 1)).exits(0).prints("<job><" + u.path("results/"+name) + "><1>")
		if u.exists("made")() {
			t.Errorf("%q was run", name)
		}
	}
}
