package calibration

import (
	"slices"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/testenv"
	"lpscale/solver/comm/sim"
)

const osuOutput = `Loading modules
# OSU MPI Latency Test v5.6.3
# Size          Latency (us)
0                       1.50
1048576                90.00

# OSU MPI Multiple Bandwidth / Message Rate Test v7.5
# [ pairs: 4 ] [ window size: 64 ]
# Datatype: MPI_CHAR.
# Size                  MB/s        Messages/s
8                     160.00       20000000.00
# OSU MPI-CUDA Allreduce Latency Test v7.2
# Size       Avg Latency(us)   Min Latency(us)   Max Latency(us)  Iterations
4                       5.00              4.00              6.00        1000
srun: step ended
# OSU MPI Barrier Latency Test v5.7
# Avg Latency(us)
             3.25
`

func TestOSUOutput(t *testing.T) {
	want := []Row{
		{Operation: PingPong, Ranks: 2, Nodes: 2, Bytes: 0, Microseconds: 1.5},
		{Operation: PingPong, Ranks: 2, Nodes: 2, Bytes: 1 << 20, Microseconds: 90},
		{Operation: Stream, Ranks: 8, Nodes: 4, Bytes: 8, Microseconds: 0.05},
		{Operation: "allreduce", Ranks: 64, Nodes: 4, Bytes: 4, Microseconds: 6},
		{Operation: "barrier", Ranks: 64, Nodes: 4, Microseconds: 3.25},
	}
	if got, err := parse("f", osuOutput, Layout{Ranks: 64, Nodes: 4}); err != nil || !slices.Equal(got, want) {
		t.Errorf("%+v, %v", got, err)
	}
	if _, err := parse("f", osuOutput, Layout{}); err == nil || !strings.Contains(err.Error(), "--ranks and --nodes") {
		t.Error(err)
	}
}

func TestTables(t *testing.T) {
	const header = "operation,ranks,nodes,bytes,microseconds\n"
	want := []Row{{Operation: "bcast", Ranks: 4, Nodes: 2, Bytes: 8, Microseconds: 1.5}}
	for _, table := range []string{
		header + "bcast,4,2,8,1.5\n,,,,\n",
		"# by hand\nBytes;Operation;Ranks;Nodes;Microseconds;note\n8;MPI_Bcast;4;2;1,5;x\n",
	} {
		if got, err := parse("f", table, Layout{}); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: %+v, %v", table, got, err)
		}
	}
	for _, row := range []string{"bcast,4,2,8", "bcast,4,2,8,1,5", "bcast,2,4,8,1", "bcast,4,2,8,0", "bcast,4,2,x,1"} {
		if _, err := parse("f", header+row, Layout{}); !fault.IsRequest(err) ||
			!strings.HasPrefix(err.Error(), "f:2: ") {
			t.Errorf("%q: %v", row, err)
		}
	}
}

func TestAMachineComesBackFromItsOwnTimes(t *testing.T) {
	m, fitted := Fit(sim.Machine{Rate: 1e9}, []Row{
		{Operation: PingPong, Ranks: 2, Nodes: 2, Bytes: 0, Microseconds: 2},
		{Operation: Stream, Ranks: 2, Nodes: 2, Bytes: 8, Microseconds: 0.25},
		{Operation: Stream, Ranks: 2, Nodes: 2, Bytes: 1e6, Microseconds: 100},
		{Operation: "bcast", Ranks: 4, Nodes: 4, Bytes: 0, Microseconds: 18},
	}, false)
	if m.Latency != 1.5e-6 || m.Overhead != 0.25e-6 || m.Bandwidth != 1e10 || fitted.NodeLatency {
		t.Errorf("%+v", m)
	}
	plain := m
	plain.Factors = &sim.Factors{{Operation: sim.Bcast, Ranks: 4, Nodes: 4, Bytes: []int{0}, Factors: []float64{1}}}
	// The measured broadcast sets the factor of larger ones too.
	factor := 18e-6 / plain.Time(sim.Bcast, 4, 1, 0)
	if got := m.Time(sim.Bcast, 64, 1, 0) / plain.Time(sim.Bcast, 64, 1, 0); got < 0.99*factor || got > 1.01*factor {
		t.Errorf("got %v, want %v", got, factor)
	}
}

func TestAFactorDoesNotCrossAChangeOfAlgorithm(t *testing.T) {
	// On 192 ranks Open MPI would broadcast 16 KiB linearly. This library does not.
	var rows []Row
	for bytes := 1024; bytes <= 1<<17; bytes *= 2 {
		rows = append(rows, Row{Operation: "allreduce",
			Ranks: 192, Nodes: 2, Bytes: bytes, Microseconds: float64(bytes) / 200})
	}
	m, _ := Fit(sim.Machine{Latency: 1e-6, Bandwidth: 2e10, Overhead: 2e-7, Rate: 3e9}, rows, false)
	for _, ranks := range []int{192, 384, 3072} {
		for _, bytes := range []float64{16376, 16384, 32760} {
			if ratio := 1e6 * m.Time(sim.AllReduce, ranks, 96, bytes) / (bytes / 200); ratio < 0.9 || ratio > 2.5 {
				t.Errorf("%v bytes on %d ranks take %.3g times what was measured", bytes, ranks, ratio)
			}
		}
	}
}

func TestAProfileIsCalibratedInSteps(t *testing.T) {
	base := sim.Machine{Latency: 1e-6, Bandwidth: 1e10, Rate: 1e9}
	m, _ := Fit(base, []Row{{Operation: "bcast", Ranks: 4, Nodes: 4, Microseconds: 9}}, true)
	m, f := Fit(m, []Row{{Operation: "gather", Ranks: 8, Nodes: 4, Microseconds: 9}}, true)
	if len(*m.Factors) != 2 || f.Warnings != nil {
		t.Errorf("%+v, %q", *m.Factors, f.Warnings)
	}
	m, f = Fit(m, []Row{{Operation: PingPong, Ranks: 2, Nodes: 1, Microseconds: 4000}}, true)
	if m.Latency != base.Latency || len(f.Warnings) != 2 {
		t.Errorf("%+v, %q", m, f.Warnings)
	}
}

func FuzzTable(f *testing.F) {
	f.Add(osuOutput)
	f.Add("operation,ranks,nodes,bytes,microseconds\nbcast,4,2,8,1.5\n")
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := parse("f", content, Layout{Ranks: 4, Nodes: 2}); err != nil && !fault.IsRequest(err) {
			t.Fatal(err)
		}
	})
}

func TestOneSidedOSUTestsAreLeftOut(t *testing.T) {
	const rows = "# Size  Avg Latency(us)\n8  "
	path := testenv.WriteFile(t, t.TempDir(), "osu", "# OSU MPI Latency Test v7.3\n"+rows+"0.5\n"+
		"# OSU MPI_Put Latency Test v7.3\n"+rows+"3\n# OSU MPI_Accumulate latency Test v7.3\n"+rows+"4\n"+
		"# OSU MPI_Get-CUDA Bandwidth Test v7.3\n# Size  Bandwidth (MB/s)\n8  9\n# OSU OpenSHMEM Put Test\n"+rows+"5\n")
	got, warnings, err := Read([]string{path}, []Layout{{Ranks: 2, Nodes: 2}})
	want := []Row{{Operation: PingPong, Ranks: 2, Nodes: 2, Bytes: 8, Microseconds: 0.5}}
	if err != nil || !slices.Equal(got, want) || len(warnings) != 1 || !strings.Contains(warnings[0], `"put"`) {
		t.Errorf("%+v, %q, %v", got, warnings, err)
	}
	if got := osuWarnings("f", "# OSU MPI Allreduce Latency Test\n"+rows+"2"); !strings.Contains(got[0], "-f") {
		t.Error(got)
	}
}
