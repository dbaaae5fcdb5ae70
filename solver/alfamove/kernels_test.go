package alfamove

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"lpscale/internal/testenv"
	"lpscale/solver/alfamove/internal/kernel"
)

// randomActiveSet has enough equalities at times to need several blocks of rows in every kernel.
func randomActiveSet(t *rapid.T) *activeSet {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	active := rapid.IntRange(1, 6).Draw(t, "active")
	equalities := rapid.SampledFrom([]int{0, 0, 0, 0, 1, 3, 9, 20, 47}).Draw(t, "equalities")
	n := 2*(active+equalities) + rapid.IntRange(0, 3).Draw(t, "spare")
	unit := func() []float64 {
		v := make([]float64, n)
		for j := range v {
			v[j] = random.NormFloat64()
		}
		floats.Scale(1/floats.Norm(v, 2), v)
		return v
	}
	at := &activeSet{g: unit()}
	for range equalities {
		at.equalities = append(at.equalities, unit())
	}
	for range active {
		at.active = append(at.active, unit())
	}
	if active > 2 && equalities < 9 && rapid.Bool().Draw(t, "degenerate") {
		at.active[2] = at.active[0]
	}
	return at
}

func TestKernelsAgreeWithThePlainLoopAndWithEachOtherToTheBit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := randomActiveSet(t)
		projection := rapid.SampledFrom([]string{"iterative", "exact"}).Draw(t, "projection")
		best := func(name string, workers int) (best candidate) {
			p, _, err := Solver{Projection: projection, Kernel: name}.projector()
			testenv.Must(t, err)
			for worker := range workers {
				found, err := p.search(t.Context(), at, share{worker: worker, workers: workers})
				testenv.Must(t, err)
				best.offer(found.best.subset, found.best.length)
			}
			return best
		}
		want := best("plain", 1)
		first := best("auto", 1)
		if math.Abs(first.length-want.length) > 1e-13 {
			t.Fatalf("got %+v, the plain loop %+v", first, want)
		}
		for _, k := range kernel.Available() {
			if got := best(k.Name, rapid.IntRange(1, 9).Draw(t, "workers")); got != first {
				t.Fatalf("%s: %+v, want %+v", k.Name, got, first)
			}
		}
	})
}

// With one subset the count of operations gives the number of steps.
func TestIterativeTakesThePlainLoopsSteps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := randomActiveSet(t)
		rows := at.face(nil, math.MaxUint64)
		k := len(rows)
		want, _ := pseudoproject(t.Context(), slices.Clone(at.g), rows, make([]float64, k))
		it := &iterative{kernel: kernel.Available()[0]}
		found, err := it.search(t.Context(), at, share{workers: 1 << len(at.active)})
		testenv.Must(t, err)
		if got := int(found.vector) / (kernel.Lanes * (2*k*k + 2*k)); got < want-1 || got > want+1 {
			t.Fatalf("%d steps, want %d", got, want)
		}
	})
}

func TestASearchAllocatesNothingOnceWarm(t *testing.T) {
	at := &activeSet{g: []float64{0.6, 0.8, 0, 0, 0, 0, 0, 0}}
	for j := range at.g {
		a := make([]float64, len(at.g))
		a[j], a[(j+1)%len(a)] = 0.8, 0.6
		at.active = append(at.active, a)
	}
	for _, k := range kernel.Available() {
		for _, p := range []projector{&iterative{kernel: k}, &exact{kernel: k}} {
			if n := testing.AllocsPerRun(3, func() { _, _ = p.search(t.Context(), at, share{workers: 1}) }); n != 0 {
				t.Errorf("%T with %s: %v allocations", p, k.Name, n)
			}
		}
	}
}
