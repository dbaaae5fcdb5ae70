package timings

import "testing"

func TestTimesMayBeDividedByAColumn(t *testing.T) {
	expectOutcomes(t, Columns{Seconds: "time/steps"},
		"ranks;steps;time\n8;10;600\n64;70;600\n", "t 60 s, 7 at 64",
		"ranks,steps,time (ms)\n1,1k,4000\n2,4k,8000\n", "t 0.004 s, 2 at 2",
		"ranks,steps,time,time/steps\n1,1,1,6\n2,1,1,2\n", "t 6 s, 3 at 2",
		"ranks,steps,time\n1,0,4\n2,4,8\n", "asks: ",
	)
}

func TestARunningStepNumberTellsNoSeriesApart(t *testing.T) {
	expectOutcomes(t, Columns{},
		"timestep,scheme,ranks,time\n10,a,1,8\n20,a,1,8\n10,a,2,4\n20,a,2,4\n10,b,1,9\n10,b,2,3\n",
		"a 8 s, 2 at 2; b 9 s, 3 at 2",
		"step,ranks,time\n0.1,1,8\n0.1,2,4\n0.2,1,3\n0.2,2,1\n", "step=0.1 8 s, 2 at 2; step=0.2 3 s, 3 at 2",
	)
}

func TestAdviceOffersNoSizeOrRatioAsATime(t *testing.T) {
	expectOutcomes(t, Columns{},
		"ranks,a,b\n1,2147483648,9\n2,1073741824,5\n4,536870912,3\n", "asks: --workers ranks --seconds b",
		"ranks,a,b\n4,0.6,3\n2,0.8,5\n1,1.00,9\n", "asks: --workers ranks --seconds b",
	)
}
