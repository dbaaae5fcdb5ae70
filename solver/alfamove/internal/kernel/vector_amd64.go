//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func vectorKernels() []Kernel {
	var kernels []Kernel
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		kernels = append(kernels, Kernel{
			Name:      "avx512",
			Iterate:   iterateAVX512,
			Eliminate: eliminateAVX512,
			Screen:    screenAVX512,
			Peak:      peakAVX512,
		})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		kernels = append(kernels, Kernel{
			Name:      "avx2",
			Iterate:   iterateAVX2,
			Eliminate: eliminateAVX2,
			Screen:    screenAVX2,
			Peak:      peakAVX2,
		})
	}
	return kernels
}

func iterateAVX512(m, r, y []Vec, k, limit int, live Mask, tol float64) (steps int, settled Mask)
func eliminateAVX512(dst, src []Vec, n int, include Mask, tiny float64)
func screenAVX512(d, rows []Vec, length *Vec, tol float64) (feasible Mask)
func peakAVX512(rounds int)

func iterateAVX2(m, r, y []Vec, k, limit int, live Mask, tol float64) (steps int, settled Mask)
func eliminateAVX2(dst, src []Vec, n int, include Mask, tiny float64)
func screenAVX2(d, rows []Vec, length *Vec, tol float64) (feasible Mask)
func peakAVX2(rounds int)
