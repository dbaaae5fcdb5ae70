package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// dot returns the inner product of two rows of span bytes.
func (s isa) dot(a, b, span reg.Register) vec {
	sum := s.zero()
	eachVec(span, func(offset reg.Register) { sum.addProduct(at(a, offset), s.load(at(b, offset))) })
	return sum
}

func (s isa) eliminate() {
	build.TEXT("eliminate"+s.name, build.NOSPLIT, "func(dst, src [][8]float64, n int, include uint64, tiny float64)")
	dst := base("dst")
	pivot := base("src")
	end := byteLength("src")
	span := build.Load(build.Param("n"), build.GP64())
	build.SHLQ(operand.U8(6), span)
	build.ADDQ(pivot, end)
	inverse := s.maskedInverse(s.dot(pivot, pivot, span))

	row := copyOf(pivot)
	top := label("row")
	finished := label("finished")
	place(top)
	build.ADDQ(span, row)
	build.CMPQ(row, end)
	build.JCC(finished)
	along := s.dot(row, pivot, span)
	for part, r := range along {
		build.VMULPD(inverse[part], r, r)
	}
	eachVec(span, func(offset reg.Register) {
		entry := s.load(at(row, offset))
		for part, r := range entry {
			build.VFNMADD231PD(piece(at(pivot, offset), part), along[part], r)
		}
		entry.store(at(dst, offset))
	})
	build.ADDQ(span, dst)
	build.JMP(top)
	place(finished)
	leave()
}

// maskedInverse returns 1/length in the included lanes where that is above tiny, and 0 elsewhere.
func (s isa) maskedInverse(length vec) vec {
	tiny := s.broadcast("tiny")
	ones := s.register()
	inverse := s.vec()
	build.VBROADCASTSD(one, ones)
	if s.parts == 1 {
		included := build.K()
		usable := build.K()
		build.KMOVB(build.Load(build.Param("include"), build.GP64()).(reg.GP).As32(), included)
		build.VCMPPD(greater, tiny, length[0], included, usable)
		build.VDIVPD_Z(length[0], ones, usable, inverse[0])
		return inverse
	}
	for part, r := range inverse {
		included := s.broadcast("include")
		build.VPAND(piece(laneBits, part), included, included)
		build.VPCMPEQQ(piece(laneBits, part), included, included)
		build.VDIVPD(length[part], ones, r)
		build.VCMPPD(greater, tiny, length[part], length[part])
		build.VANDPD(included, r, r)
		build.VANDPD(length[part], r, r)
	}
	return inverse
}

func (s isa) screen() {
	const signature = "func(d, rows [][8]float64, length *[8]float64, tol float64) (feasible uint64)"
	build.TEXT("screen"+s.name, build.NOSPLIT, signature)
	d := base("d")
	span := byteLength("d")
	block := base("rows")
	end := byteLength("rows")
	build.ADDQ(block, end)
	s.dot(d, d, span).store(operand.Mem{Base: build.Load(build.Param("length"), build.GP64())})

	worst := s.zero()
	top := label("block")
	finished := label("finished")
	place(top)
	build.CMPQ(block, end)
	build.JCC(finished)
	// Eight registers of sums hide the latency of a fused multiply-add.
	for first, count := 0, 8/s.parts; first < 8; first += count {
		sums := make([]vec, count)
		for row := range sums {
			sums[row] = s.zero()
		}
		entries := copyOf(block)
		eachVec(span, func(offset reg.Register) {
			direction := s.load(at(d, offset))
			for row, sum := range sums {
				a := s.register()
				build.VBROADCASTSD(operand.Mem{Base: entries, Disp: 8 * (first + row)}, a)
				for part, r := range sum {
					build.VFMADD231PD(a, direction[part], r)
				}
			}
			build.ADDQ(operand.U8(vecBytes), entries)
		})
		for _, sum := range sums {
			for part, r := range sum {
				build.VMAXPD(r, worst[part], worst[part])
			}
		}
	}
	build.ADDQ(span, block)
	build.JMP(top)
	place(finished)
	build.Store(s.lanesWhere(worst, lessOrEqual, "tol"), build.Return("feasible"))
	leave()
}
