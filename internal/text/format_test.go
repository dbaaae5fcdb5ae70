package text

import "testing"

func TestEachKindOfFigureHasOneWording(t *testing.T) {
	for _, test := range []struct{ got, want string }{
		{Noun("").Count(4), "L=4"},
		{Noun("").Count(2, 4), "L=2, 4"},
		{Nodes.Count(1), "1 node"},
		{Nodes.Count(1, 16), "1, 16 nodes"},
		{Noun("processes").Count(1), "1 process"},
		{Noun("").Singular(), "worker"},
		{Predicted.Noun("time"), "predicted time"},
		{Predicted.Label(""), "(predicted)"},
		{Measured.Figure("64"), "64"},
		{Significant(0.0046), "0.00460"},
		{Significant(123456), "123456"},
		{Precise(-2.76e-6), "-2.760e-06"},
		{Amount(1 << 30), "1073741824"},
		{Amount(2.5), "2.500"},
		{Amount(1e20), "1.000e+20"},
		{Exact(0.1), "0.1"},
		{Brief(999.7), "1000"},
		{Brief(99.97), "100"},
		{Brief(1.5), "1.5"},
		{Ratio(0.00234), "0.0023"},
		{Percent(0.93), "93.0%"},
		{RoundPercent(0.081), "8%"},
		{RoundPercent(0.004), "0.4%"},
		{RoundPercent(0.998), "99.8%"},
		{RoundPercent(25), "2500%"},
		{BriefPercent(0.025), "2.5%"},
	} {
		if test.got != test.want {
			t.Errorf("got %q, want %q", test.got, test.want)
		}
	}
}
