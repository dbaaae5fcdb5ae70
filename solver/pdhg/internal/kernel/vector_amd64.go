//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// AVX-512 gains nothing here, as the loops wait for their loads and not for arithmetic.
func vectorKernels() []Kernel {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 {
		return nil
	}
	return []Kernel{{Name: "avx2", Dot: dotAVX2, Add: addAVX2, StepX: stepXAVX2, StepY: stepYAVX2}}
}

//go:noescape
func dotAVX2(m *Matrix, g, y []float64)

//go:noescape
func addAVX2(m *Matrix, ax, x []float64, mask Mask) (entries int)

//go:noescape
func stepXAVX2(p *Primal, g []float64, mask Mask, tau, w float64)

//go:noescape
func stepYAVX2(d *Dual, ax []float64, sigma, inverse, w float64)
