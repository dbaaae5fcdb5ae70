package calibration

import (
	"slices"
	"strings"
	"testing"

	"lpscale/internal/fault"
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
	})
	if m.Latency != 1.5e-6 || m.Overhead != 0.25e-6 || m.Bandwidth != 1e10 || fitted.NodeLatency {
		t.Errorf("%+v", m)
	}
	plain := m
	plain.Factors = nil
	// The measured broadcast sets the factor of larger ones too.
	factor := 18e-6 / plain.Time(sim.Bcast, 4, 1, 0)
	if got := m.Time(sim.Bcast, 64, 1, 0) / plain.Time(sim.Bcast, 64, 1, 0); got < 0.99*factor || got > 1.01*factor {
		t.Errorf("got %v, want %v", got, factor)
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
