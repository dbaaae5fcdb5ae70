package main

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

var awkwardNames = []string{
	`it's "quoted"`,
	"$(touch made) `touch made`",
	"two\nlines",
	"<script>alert(1)</script>",
	"../up",
	"=1+1",
	"@SUM(A1)",
	"a|b",
	`_%&#{}~^\input{x}`,
	"[x](y) *z*",
	"Größe Жук 测试",
}

func TestAwkwardSeriesNamesStayTextInEveryFormat(t *testing.T) {
	parallel(t)
	u := newUser(t)
	pdflatex := testenv.Program(t, "pdflatex", "texlive-latex-base")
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
		flat := strings.ReplaceAll(name, "\n", " ")
		cell := table[1+2*i][0]
		cellIsText := strings.TrimPrefix(cell, "'") == flat && !strings.ContainsAny(cell[:1], "=@")
		if u.summary(dir).Series[i].Problem != name || !cellIsText || !strings.Contains(drawn, flat) {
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
	parallel(t)
	for _, name := range awkwardNames {
		u := newUser(t)
		quoted := `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(name) + `"`
		u.write("s.yaml", fmt.Sprintf(`name: %[1]s
solvers: {name: command, label: %[1]s, argv: [echo, '{p}', '{workers}'], params: {p: %[1]s}}
workers: 1
repeats: 1`, quoted))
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
		script = strings.Replace(script, "\nexec ", "\nprintf '<%s>' ", 1)
		u.startProgram("bash", "-c", script).exits(0).prints("<job><" + u.path("results/"+name) + "><1>")
		if u.exists("made")() {
			t.Errorf("%q was run", name)
		}
	}
}
