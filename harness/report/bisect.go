package report

import (
	"fmt"
	"io"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/internal/text"
)

// TestLine gives a bisection's verdict on one commit.
func TestLine(t analysis.Test) string {
	return text.OneLine(fmt.Sprintf("  %s  %-9s  %s", t.Short(), t.Verdict, subjectWithCause(t)))
}

func subjectWithCause(t analysis.Test) string {
	if t.Cause != "" {
		return t.Subject + " (" + t.Cause + ")"
	}
	return t.Subject
}

// PrintBisection says what has changed between the two ends, and which commit brought that.
func PrintBisection(out io.Writer, b analysis.Bisection) error {
	return document.Terminal(out, io.Discard, bisectionDocument(b))
}

func bisectionDocument(b analysis.Bisection) (d document.Document) {
	title := fmt.Sprintf("From %s to %s", b.Tests[0].Short(), b.Tests[1].Short())
	document.Add(&d, document.Answer, changeTable(title, mainChanges(b.Changes), "the bad commit"))
	if b.FirstBad != "" {
		document.Add(&d, document.Answer, paragraph("The first bad commit is "+b.FirstBad+": "+b.Candidates[0].Subject))
	} else {
		document.Add(&d, document.Answer, candidateTable(b))
	}
	if b.Share < 0.7 {
		document.Add(&d, document.Answer, paragraph(
			"That brought about "+text.RoundPercent(b.Share)+" of the change, so other commits have added to it.",
			"To see them all, use run --commits."))
	}
	d.Warn(b.Warnings...)
	return d
}

// candidateTable lists the commits among which a bisection could not decide.
func candidateTable(b analysis.Bisection) document.Table {
	t := document.Table{Layout: document.Words, Header: []string{"commit", "verdict", "subject"}}
	t.Lead = fmt.Sprintf("What remains is a range. The first bad commit is one of these %d:", len(b.Candidates))
	for _, c := range b.Candidates {
		test := analysis.Test{Commit: c, Verdict: "not tried"}
		if i := slices.IndexFunc(b.Tests, func(t analysis.Test) bool { return t.Hash == c.Hash }); i >= 0 {
			test = b.Tests[i]
		}
		t.AddRow(document.Text(c.Short()), document.Text(string(test.Verdict)), document.Text(subjectWithCause(test)))
	}
	return t
}
