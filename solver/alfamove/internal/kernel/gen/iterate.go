package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// step is the registers that the blocks of one step share.
type step struct {
	m, y, now, next, stride reg.Register
	// span is the bytes of k rows, and done those of the rows before this block.
	span, done reg.Register
	largest    vec
	blockEnd   operand.LabelRef
}

// iterate takes the rows in blocks whose sums fit the registers. There is code for each height of
// block, so that no row is padding.
func (s isa) iterate() {
	const signature = "func(m, r, y [][8]float64, k, limit int, live uint64, tol float64) (steps int, settled uint64)"
	build.TEXT("iterate"+s.name, build.NOSPLIT, signature)
	st := step{
		m:        base("m"),
		y:        base("y"),
		now:      base("r"),
		stride:   byteLength("y"),
		done:     build.GP64(),
		blockEnd: label("blockEnd"),
	}
	st.next = copyOf(st.now)
	st.span = build.Load(build.Param("k"), build.GP64())
	build.ADDQ(st.stride, st.next)
	build.SHLQ(operand.U8(6), st.span)
	steps := build.GP64()
	top := label("step")
	block := label("block")
	chosen := label("chosen")
	finished := label("finished")
	build.XORQ(steps, steps)

	place(top)
	st.largest = s.zero()
	build.XORQ(st.done, st.done)
	place(block)
	build.Comment("Take all the rows that are left; or half, if two blocks hold them; or a full block.")
	height := copyOf(st.span)
	build.SUBQ(st.done, height)
	build.SHRQ(operand.U8(6), height)
	build.CMPQ(height, operand.U8(s.height))
	build.JLE(chosen)
	build.SHRQ(operand.U8(1), height)
	build.CMPQ(height, operand.U8(s.height))
	build.JLE(chosen)
	build.MOVQ(operand.U32(s.height), height)
	place(chosen)
	s.dispatch(st, height, 1, s.height)
	place(st.blockEnd)
	build.CMPQ(st.done, st.span)
	build.JLT(block)

	build.XCHGQ(st.now, st.next)
	build.INCQ(steps)
	settled := s.lanesWhere(st.largest, less, "tol")
	build.ANDQ(argument("live"), settled)
	build.JNE(finished)
	build.CMPQ(steps, argument("limit"))
	build.JLT(top)

	place(finished)
	home := base("r")
	eachVec(st.span, func(offset reg.Register) { s.load(at(st.now, offset)).store(at(home, offset)) })
	build.Store(steps, build.Return("steps"))
	build.Store(settled, build.Return("settled"))
	leave()
}

// dispatch branches to the block of a height between from and to.
func (s isa) dispatch(st step, height reg.Register, from, to int) {
	if from == to {
		s.block(st, from)
		return
	}
	middle := (from + to) / 2
	taller := label("taller")
	build.CMPQ(height, operand.U8(middle))
	build.JGT(taller)
	s.dispatch(st, height, from, middle)
	place(taller)
	s.dispatch(st, height, middle+1, to)
}

func (s isa) block(st step, height int) {
	build.Commentf("%d rows", height)
	sums := make([]vec, height)
	for row := range sums {
		sums[row] = s.load(at(st.now, st.done).Offset(row * vecBytes))
		for part, r := range sums[row] {
			y := piece(at(st.y, st.done).Offset(row*vecBytes), part)
			total := s.register()
			build.VADDPD(y, r, total)
			build.VMOVUPD(total, y)
		}
	}
	column := build.GP64()
	build.LEAQ(at(st.m, st.done), column)
	eachVec(st.span, func(offset reg.Register) {
		residual := s.load(at(st.now, offset))
		for row, sum := range sums {
			sum.addProduct(operand.Mem{Base: column, Disp: row * vecBytes}, residual)
		}
		build.ADDQ(st.stride, column)
	})
	for row, sum := range sums {
		sum.store(at(st.next, st.done).Offset(row * vecBytes))
		for part, r := range sum {
			if s.parts == 1 {
				const largerMagnitude = operand.U8(0b1011)
				build.VRANGEPD(largerMagnitude, r, st.largest[part], st.largest[part])
			} else {
				build.VANDPD(magnitude, r, r)
				build.VMAXPD(r, st.largest[part], st.largest[part])
			}
		}
	}
	build.ADDQ(operand.U32(height*vecBytes), st.done)
	build.JMP(st.blockEnd)
}
