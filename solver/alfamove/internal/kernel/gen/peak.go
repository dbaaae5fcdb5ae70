package main

import "github.com/mmcloughlin/avo/build"

// peak does nothing but independent fused multiply-adds on registers.
func (s isa) peak() {
	build.TEXT("peak"+s.name, build.NOSPLIT, "func(rounds int)")
	rounds := build.Load(build.Param("rounds"), build.GP64())
	factor := s.zero()
	top := label("round")
	var sums vec
	for len(sums) < 12 {
		sums = append(sums, s.zero()...)
	}
	place(top)
	for range s.parts {
		for _, r := range sums {
			build.VFMADD231PD(factor[0], factor[0], r)
		}
	}
	build.DECQ(rounds)
	build.JGT(top)
	leave()
}
