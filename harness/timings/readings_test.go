package timings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/analysis"
)

// outcome gives each series' name, base result and last speedup, then any warnings; or else the suggested flags.
func outcome(c Columns, content string) string {
	m, runs, err := c.parse("t.csv", content)
	if err != nil {
		lines := strings.Split(err.Error(), "experiment report t.csv ")[1:]
		for i := range lines {
			lines[i] = strings.TrimSpace(lines[i])
		}
		return "asks: " + strings.Join(lines, " | ")
	}
	var all []string
	for _, s := range analysis.Summarize(m, runs).Series {
		last := s.Points[len(s.Points)-1]
		one := fmt.Sprintf("%s %.3g %s, %.3g at %d", s.Problem, cmp.Or(s.Points[0].Rate, s.Base.Seconds),
			cmp.Or(s.Unit, "s"), s.Base.Seconds/last.Seconds, last.Workers)
		if s.Weak {
			one += " weak"
		}
		if s.Yardstick != nil {
			one += fmt.Sprintf(" against %.3g", s.Yardstick.Seconds)
		}
		all = append(all, one)
	}
	return strings.Join(slices.Concat(all, m.Warnings), "; ")
}

// expectOutcomes takes pairs of a table and its outcome. An outcome that ends in … may go on.
func expectOutcomes(t *testing.T, c Columns, pairs ...string) {
	t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		got := outcome(c, pair[0])
		start, isOpen := strings.CutSuffix(pair[1], "…")
		if got != start && (!isOpen || !strings.HasPrefix(got, start)) {
			t.Errorf("%q:\n got %s\nwant %s", pair[0], got, pair[1])
		}
	}
}

func TestTheUnitDecidesBetweenATimeAndARate(t *testing.T) {
	expectOutcomes(t, Columns{},
		"Benchmark,Threads,Score,Score Error (99.9%),Unit\na,1,96,1.1,ms/op\na,8,15,0.3,ms/op", "t 0.096 s, 6.4 at 8",
		"Mode,Threads,Score,Unit\navgt,1,8,us/op\navgt,2,4,us/op\nthrpt,1,5,ops/ms\nthrpt,2,9,ops/ms",
		"avgt 8e-06 s, 2 at 2; thrpt 5 ops/ms, 1.8 at 2",
		"nodes,performance (s/step)\n1,8\n2,5", "t 8 s, 1.6 at 2",
		"nodes,perf_ms_per_iter\n1,8\n2,5", "t 0.008 s, 1.6 at 2",
		"nodes,Performance [ms]\n1,8\n2,5", "t 0.008 s, 1.6 at 2",
		"nodes,Performance (days/ns)\n1,2\n2,1", "t 1.73e+05 s, 2 at 2",
		"nodes,Performance (ns/day)\n1,2\n2,1", "t 2 ns/day, 0.5 at 2",
		"nodes,ops/ms\n1,2\n2,3", "t 2 ops/ms, 1.5 at 2",
		"nodes,performance,unit\n1,8,s/step\n2,4000,ms/step", "t 8 s, 2 at 2",
		"nodes,score\n1,8 ms/op\n2,4 ms/op", "t 0.008 s, 2 at 2",
		"nodes,performance\n1,8 ms\n2,4 ms", "t 0.008 s, 2 at 2",
		"nodes,performance\n1,8\n2,15", "t 8 performance, 1.88 at 2",
		"nodes,performance\n1,8\n2,4\n4,2.2", "asks: --workers nodes --seconds performance",
		"nodes,s/day\n1,8\n2,4\n4,2.2", "asks: --workers nodes --seconds s/day",
		"nodes,throughput\n1,900 MB/s\n2,1.7 GB/s", "asks: ",
	)
	expectOutcomes(t, Columns{Rate: "Score"}, "np,Score,Unit\n1,8,ms/op\n2,4,ms/op", "asks: --workers np")
}

func TestMinIsTheMinimumOnlyBesideItsKin(t *testing.T) {
	const rows = "\n1,38,40,43\n8,5,8,12"
	expectOutcomes(t, Columns{},
		"np,Time (min),Time (avg),Time (max)"+rows, "t 40 s, 5 at 8",
		"np,time_min[s],time_avg[s],time_max[s]"+rows, "t 40 s, 5 at 8",
		"np,time_min[ms],time_mean[ms],time_max[ms]"+rows, "t 0.04 s, 5 at 8",
		"np,t_min,t_avg,t_max"+rows, "t 40 s, 5 at 8",
		"np,loop time min,loop time avg,loop time max"+rows, "t 40 s, 5 at 8",
		"np,Time (min),Average,Maximum"+rows, "t 40 s, 5 at 8",
		"np,time_min,time,time_max"+rows, "t 40 s, 5 at 8",
		"np,min time (min),avg time (min),max time (min)"+rows, "t 2.4e+03 s, 5 at 8",
		"np,time_min,avg_memory,max_memory"+rows, "t 2.28e+03 s, 7.6 at 8",
		"#  (1) ranks  (2) min  (3) mean  (4) max"+strings.ReplaceAll(rows, ",", " "), "t 40 s, 5 at 8",
		"# (1) ranks (2) min time (3) mean time (4) max time"+strings.ReplaceAll(rows, ",", " "), "t 40 s, 5 at 8",
		"np,time (s),time (min)\n1,120,2\n2,60,1", "t 120 s, 2 at 2",
		"np,time_min,time_max\n1,38,43\n8,5,12",
		"asks: --workers np --seconds time_min | --workers np --seconds time_max",
	)
}

func TestATotalCountsBeforeAPart(t *testing.T) {
	const rows = "\n1,90,100\n2,45,55\n8,11.25,21.25"
	expectOutcomes(t, Columns{},
		"np,run_time,total_time"+rows, "t 100 s, 4.71 at 8",
		"np,solve_time,wall_time"+rows, "t 100 s, 4.71 at 8",
		"np,runtime (s),Total (s)"+rows, "t 100 s, 4.71 at 8",
		"np,kernel_time,total"+rows, "t 100 s, 4.71 at 8",
		"np,time,total_time"+rows, "asks: --workers np --seconds time | --workers np --seconds total_time",
		"np,total_time,wall_time"+rows, "t 100 s, 4.71 at 8",
		"np,total_time,time"+rows, "t 100 s, 4.71 at 8",
		// These totals are over the workers, and over the repeats.
		"np,run_time,total_time\n1,8,8\n2,5,9.8", "t 8 s, 1.6 at 2",
		"np,avg_time,total_time\n1,8,8\n2,5,9.8", "t 8 s, 1.6 at 2",
		"np,run_time,total_time\n1,8,40\n2,5,25", "t 8 s, 1.6 at 2",
		"np,duration,ops/s\n1,10,40\n2,10,75", "asks: --workers np --rate ops/s",
	)
}

func TestAGrowingProblemIsWeakScalingOrIsNamed(t *testing.T) {
	expectOutcomes(t, Columns{},
		"ranks,frames_per_rank,total_frames,seconds\n1,250,250,4\n8,250,2000,8", "t 4 s, 0.5 at 8 weak",
		"gpus,levels,mem/gpu[GiB],seconds\n1,20,16,10\n16,24,16,25",
		`t 10 s, 0.4 at 16; t.csv: the column "levels" grows with the count; if the problem grew with the count, `+
			`give --scaling weak…`,
		"nodes,qubits,time\n1,36,10\n2,37,11", `t 10 s, 0.909 at 2; t.csv: the column "qubits" grows…`,
		"nodes,reads,time\n1,2M,10\n2,4M,11", `t 10 s, 0.909 at 2; t.csv: the column "reads" grows…`,
		"nodes,reads/node,time\n1,2M,10\n2,2M,11", `t 10 s, 0.909 at 2; t.csv: the column "reads/node" is the same…`,
		"id,nodes,tasks_per_node,cores,iterations,speedup,time\n1,1,4,4,50,1,8\n2,2,4,8,55,2,4", "t 8 s, 2 at 2",
	)
	expectOutcomes(t, Columns{Scaling: "strong"}, "nodes,qubits,time\n1,36,10\n2,37,11", "t 10 s, 0.909 at 2")
}

func TestWhetherAColumnIsASettingDoesNotDependOnTheTimes(t *testing.T) {
	for _, time := range []float64{4, 4.8, 40} {
		rows := fmt.Sprintf(",np,time\n1,1,4\n1,2,2\n2,1,%g\n2,2,%g", time, time/2)
		expectOutcomes(t, Columns{},
			"unroll"+rows, fmt.Sprintf("unroll=1 4 s, 2 at 2; unroll=2 %g s, 2 at 2", time),
			"unroll"+rows+"\n1,2,2\n2,2,"+fmt.Sprint(time/2), "unroll=1 4 s, 2 at 2; unroll=2 …",
			"round"+rows, fmt.Sprintf("t %.3g s, 2 at 2", (4+time)/2))
	}
}

func TestSolversAreComparedOnEachProblem(t *testing.T) {
	for _, name := range []string{"instance", "file", "circuit"} {
		content := "solver," + name + ",np,time\n"
		for i, row := range []string{"A,afiro", "B,afiro", "A,dfl001", "B,dfl001"} {
			content += fmt.Sprintf("%s,1,%d\n%[1]s,2,%[3]d\n", row, 8*(i+1), 4*(i+1))
		}
		m, runs, err := Columns{}.parse("t.csv", content)
		if got := analysis.Summarize(m, runs).Comparisons; err != nil || len(got) != 2 {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}

func TestSacctsAbbreviations(t *testing.T) {
	expectOutcomes(t, Columns{},
		"   JobName   NNodes    Elapsed \n---------- -------- ---------- \n"+
			"lammps_lj+      512   00:00:09 \nlammps_lj+    1.50K   00:00:04 \n",
		`t 9 s, 2.25 at 1536; t.csv: the names in the column "JobName" are cut…`,
		"NNodes|Elapsed\n1|0:09\n1.37K|0:04", "asks: ",
	)
}

func TestATableIsFoundOnAPage(t *testing.T) {
	prose := strings.Repeat("We used 4 nodes, and the time was short.\n", 300)
	const results = "## Results\n\n| Nodes | Time (s) |\n|---|---|\n| 1 | 90 |\n| 4 | 25 (3.6×) |\n"
	const other = "\n| Part | Model |\n|---|---|\n| CPU | 7742 |\n\n"
	expectOutcomes(t, Columns{},
		prose+results, "t 90 s, 3.6 at 4",
		"# Notes\n## Weak points\n"+other+prose+results+other, "t 90 s, 3.6 at 4",
		strings.Repeat("starting up\n", 500)+"nodes time\n1 90\n4 25\n", "t 90 s, 3.6 at 4",
	)
}

func TestCountsInTheHeader(t *testing.T) {
	const both = "slab 24 s, 6 at 8; tile 24 s, 8 at 8"
	expectOutcomes(t, Columns{},
		"| Variant | np=1 | np=8 |\n|-|-|-|\n| slab | 24.0s | 4.0s |\n| tile | 24.0s | 3.0s |", both,
		"| | 1 thread | 8 threads | Speedup |\n|-|-|-|-|\n| slab | 24 s | 4 s | 6× |\n| tile | 24 s | 3 s | 8× |",
		both,
		"code,time_np1,time_np8\nslab,24,4\ntile,24,3", both,
		"Time (ms),1 GPU,8 GPUs\nslab,24000,4000\ntile,24000,3000", both,
		"Times in ms\ncode,1 core,8 cores\nslab,24000,4000\ntile,24000,3000", both,
		"code,1 node (s),8 nodes (s)\nslab,24,4\ntile,24,3", both,
		"code,1 thread,8 threads\nslab,24,4\ntile,24,3", both+"; t.csv: nothing names the numbers…",
		"metric,1 thread,8 threads\ntime,24,4\nspeedup,1,6", "t 24 s, 6 at 8",
		"size,serial,np=1,np=8\n10,20s,24s,4s\n20,40s,48s,6s",
		"size=10 24 s, 6 at 8 against 20; size=20 48 s, 8 at 8 against 40",
		"code,1 thread,8 threads\nslab,4,24\ntile,3,24", "asks: --workers threads --rate value",
	)
	expectOutcomes(t, Columns{Seconds: "1 thread,2 threads"},
		"nodes,1 thread,2 threads\n1,8,4\n2,4,2", "1 thread 8 s, 2 at 2; 2 threads 4 s, 2 at 2")
}

func TestASequentialRowIsAYardstick(t *testing.T) {
	expectOutcomes(t, Columns{},
		"threads,seconds\n0,19\n1,20\n4,5", "t 20 s, 4 at 4 against 19",
		"threads,seconds\nserial,18\nserial,20\n1,20\n4,5", "t 20 s, 4 at 4 against 19",
		"version,n,threads,seconds\nplain,5,seq,3\nplain,9,seq,7\nomp,5,1,4\nomp,5,2,2\nomp,9,1,8\nomp,9,2,4",
		"n=5 4 s, 2 at 2 against 3; n=9 8 s, 2 at 2 against 7",
		"threads,seconds\n0,2\n1,20\n4,5",
		"t 20 s, 4 at 4 against 2; t.csv: the count 0 is taken for a sequential run…",
		`{"results": [{"command": "old", "times": [3]}, {"command": "a 1", "times": [4], "parameters": {"np": "1"}},
			{"command": "a 2", "times": [2], "parameters": {"np": "2"}}]}`, "t 4 s, 2 at 2 against 3",
		"command,mean,stddev,median,user,system,min,max,parameter_np\nold,3,0,3,0,0,3,3,\n"+
			"a 1,4,0,4,0,0,4,4,1\na 2,2,0,2,0,0,2,2,2", "t 4 s, 2 at 2 against 3",
	)
}

func TestRatiosAreRates(t *testing.T) {
	const content = "| Nodes | old | new |\n|-|-|-|\n| 1 | 1.00× | 1.30x |\n| 4 | 3.20× | **4.55x** |"
	expectOutcomes(t, Columns{Rate: "old,new"}, content, "old 1 ×, 3.2 at 4; new 1.3 ×, 3.5 at 4")
	expectOutcomes(t, Columns{}, content,
		"asks: --workers Nodes --rate old | --workers Nodes --rate new | --workers Nodes --rate old,new")
}

func TestEachPlausibleReadingIsOfferedAndNoOther(t *testing.T) {
	expectOutcomes(t, Columns{},
		"cores,sequential time,sequential min,parallel time,parallel min\n2,80.2,79,42,41\n16,80,79.3,7,6.7",
		"asks: --workers cores --seconds 'parallel time'",
		"cpus,workers,fit_time,score_time\n4,0,560,3.9\n4,2,160,1.1\n4,8,50,0.4",
		"asks: --workers workers --seconds fit_time | --workers workers --seconds score_time",
		"Benchmark  Time  CPU  Iterations\nF/threads:1  800 ns  800 ns  9\nF/threads:2  410 ns  820 ns  17\n", "asks: ",
		"name,calls,time\nF/1,900000,8\nF/2,1700000,4", "asks: ",
		"np,efficiency\n1,1\n2,0.8\n4,0.6", "asks: ",
		"np,speedup,efficiency\n1,1,1\n2,1.6,0.8", "asks: --workers np --rate speedup",
		"ranks,omp,time\n1,1,8\n1,2,4\n2,1,4\n2,2,2",
		"asks: --workers ranks | --workers omp | --workers 'ranks*omp'",
	)
}

func TestWhatStandsBesideANumberCounts(t *testing.T) {
	expectOutcomes(t, Columns{},
		"threads,ops/s\n1,950k\n4,3.8M", "t 9.5e+05 ops/s, 4 at 4",
		"gpus,TFLOPS per GPU\n8,150\n64,135", "t 1.2e+03 TFLOPS, 7.2 at 64",
		"nodes,TFLOPS per GPU\n1,150\n8,135",
		`t 150 TFLOPS per GPU, 0.9 at 8; t.csv: "TFLOPS per GPU" is the rate of a…`,
		"All times in milliseconds\nnp,time\n1,8\n2,4", "t 0.008 s, 2 at 2",
		"np,time\n,ms\n1,8\n2,4", "t 0.008 s, 2 at 2",
		"np,time (10^-3 s)\n1,8\n2,4", "t 8 s, 2 at 2; t.csv: the factor in…",
		"Benchmark Threads Score Error Units\nB.run 1 8.0 ± 0.1 ms/op\nB.run 2 4.0 ± 0.1 ms/op", "t 0.008 s, 2 at 2",
		"np,time,state\n8,15,ok\n16,60,TIMEOUT", "t 15 s, 0.25 at 16",
		"np,steps,time\n1,10,8\n2,10,4\n4,100,21", `t 8 s, 0.381 at 4; t.csv: the column "steps" differs…`,
		"np,dofs,time\n1,1000,1\n4,64000,17", `t 1 s, 0.0588 at 4 weak; t.csv: the size "dofs" grows faster…`,
		"size,1,2,4\n1000,40,21,11\n2000,80,41,22", "asks: ",
		"nodes,start_time,end_time\n1,100,190\n2,200,250", "asks: ",
	)
}

func TestAHeadingIsATitleWhateverItsFirstWord(t *testing.T) {
	expectOutcomes(t, Columns{},
		"# np time\n# part A\n1 8\n2 4\n\n# part B\n1 8.2\n2 4.1\n", "part A 8 s, 2 at 2; part B 8.2 s, 2 at 2",
		"np=1 np=2\n# old\n8 4\n\n# new\n8.2 4.1\n", "old 8 s, 2 at 2; new 8.2 s, 2 at 2…",
		"# np time\n1 8\n2 4\n\n1 8\n2 4\n", "t 8 s, 2 at 2",
	)
}
