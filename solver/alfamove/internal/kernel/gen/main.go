// Command gen writes the vector kernels. It is a module of its own, so that avo is no dependency
// of the product. kernel.Kernel says what each function computes.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vecBytes is the size of a kernel.Vec.
const vecBytes = 64

// isa is an instruction set, in which a Vec takes one register or two.
type isa struct {
	name  string
	parts int
	// height is how many rows Iterate keeps in registers.
	height int
}

func main() {
	build.ConstraintExpr("!purego")
	defineConstants()
	for _, s := range []isa{
		{name: "AVX512", parts: 1, height: 24},
		{name: "AVX2", parts: 2, height: 6},
	} {
		s.iterate()
		s.eliminate()
		s.screen()
		s.peak()
	}
	build.Generate()
}

var magnitude, laneBits, one operand.Mem

func defineConstants() {
	magnitude = build.GLOBL("magnitude", build.RODATA|build.NOPTR)
	for lane := range 4 {
		build.DATA(8*lane, operand.U64(1<<63-1))
	}
	laneBits = build.GLOBL("laneBits", build.RODATA|build.NOPTR)
	for lane := range 8 {
		build.DATA(8*lane, operand.U64(1<<lane))
	}
	one = build.ConstData("one", operand.F64(1))
}

// vec is the registers of one Vec.
type vec []reg.VecVirtual

func (s isa) register() reg.VecVirtual {
	if s.parts == 1 {
		return build.ZMM()
	}
	return build.YMM()
}

func (s isa) vec() vec {
	v := make(vec, s.parts)
	for part := range v {
		v[part] = s.register()
	}
	return v
}

func (s isa) zero() vec {
	v := s.vec()
	for _, r := range v {
		build.VXORPD(r, r, r)
	}
	return v
}

// piece addresses one register's part of the Vec at m.
func piece(m operand.Mem, part int) operand.Mem { return m.Offset(part * vecBytes / 2) }

func (s isa) load(m operand.Mem) vec {
	v := s.vec()
	for part, r := range v {
		build.VMOVUPD(piece(m, part), r)
	}
	return v
}

func (v vec) store(m operand.Mem) {
	for part, r := range v {
		build.VMOVUPD(r, piece(m, part))
	}
}

// addProduct adds factor times the Vec at m.
func (v vec) addProduct(m operand.Mem, factor vec) {
	for part, r := range v {
		build.VFMADD231PD(piece(m, part), factor[part], r)
	}
}

// Predicates of VCMPPD.
const (
	less        = operand.U8(0x11)
	lessOrEqual = operand.U8(0x12)
	greater     = operand.U8(0x1e)
)

// lanesWhere returns the mask of the lanes in which predicate holds between v and a float parameter.
func (s isa) lanesWhere(v vec, predicate operand.U8, param string) reg.GPVirtual {
	bound := s.broadcast(param)
	mask := build.GP64()
	if s.parts == 1 {
		k := build.K()
		build.VCMPPD(predicate, bound, v[0], k)
		build.KMOVB(k, mask.As32())
		return mask
	}
	high := build.GP64()
	for part, into := range []reg.GPVirtual{mask, high} {
		build.VCMPPD(predicate, bound, v[part], v[part])
		build.VMOVMSKPD(v[part], into.As32())
	}
	build.SHLQ(operand.U8(4), high)
	build.ORQ(high, mask)
	return mask
}

func argument(name string) operand.Mem {
	basic, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func (s isa) broadcast(param string) reg.VecVirtual {
	r := s.register()
	build.VBROADCASTSD(argument(param), r)
	return r
}

func base(slice string) reg.Register { return build.Load(build.Param(slice).Base(), build.GP64()) }

// byteLength returns the bytes of a slice of Vec.
func byteLength(slice string) reg.Register {
	r := build.Load(build.Param(slice).Len(), build.GP64())
	build.SHLQ(operand.U8(6), r)
	return r
}

func copyOf(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

func at(pointer, offset reg.Register) operand.Mem {
	return operand.Mem{Base: pointer, Index: offset, Scale: 1}
}

var labels int

func label(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

func place(l operand.LabelRef) { build.Label(string(l)) }

// eachVec emits a loop over the offsets of the Vecs in a span of bytes, of which there is at least one.
func eachVec(span reg.Register, body func(offset reg.Register)) {
	offset := build.GP64()
	top := label("each")
	build.XORQ(offset, offset)
	place(top)
	body(offset)
	build.ADDQ(operand.U8(vecBytes), offset)
	build.CMPQ(offset, span)
	build.JLT(top)
}

func leave() {
	build.VZEROUPPER()
	build.RET()
}
