package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tile is six rows of two vectors: twelve of the sixteen registers.
type tile [6][2]reg.VecVirtual

func newTile() (t tile) {
	for i := range t {
		t[i] = [2]reg.VecVirtual{b.YMM(), b.YMM()}
	}
	return t
}

// sixRows addresses the rows of a matrix from the first and the fourth.
type sixRows struct {
	starts [2]reg.Register
	stride reg.Register
}

func loadRows(slice, stride string) sixRows {
	r := sixRows{[2]reg.Register{base(slice), b.GP64()}, b.Load(b.Param(stride), b.GP64())}
	b.SHLQ(operand.U8(3), r.stride)
	b.LEAQ(r.at(2, 0), r.starts[1])
	b.ADDQ(r.stride, r.starts[1])
	return r
}

func (r sixRows) at(row, column int) operand.Mem {
	m := operand.Mem{Base: r.starts[row/3], Disp: 8 * column}
	if row%3 > 0 {
		m.Index, m.Scale = r.stride, uint8(row%3)
	}
	return m
}

// each visits the vectors of a tile, with their places in a matrix.
func (t tile) each(r sixRows, visit func(v reg.VecVirtual, at operand.Mem)) {
	for i, row := range t {
		for half, v := range row {
			visit(v, r.at(i, 4*half))
		}
	}
}

func multiplyTile() {
	function("multiplyTileAVX2", "func(c []float64, ldc int, a []float64, lda int, panel []float64, alpha float64, add bool)")
	c, a, panel := loadRows("c", "ldc"), loadRows("a", "lda"), base("panel")
	left := b.Load(b.Param("panel").Len(), b.GP64())
	sums := newTile()
	sums.each(c, func(v reg.VecVirtual, at operand.Mem) {
		b.VXORPD(v, v, v)
		b.PREFETCHT0(at)
	})
	loop := func(name, next string, steps int) {
		b.Label(name)
		b.CMPQ(left, operand.U8(8*steps))
		b.JL(operand.LabelRef(next))
		for p := range steps {
			low, high := b.YMM(), b.YMM()
			b.VMOVUPD(operand.Mem{Base: panel, Disp: 64 * p}, low)
			b.VMOVUPD(operand.Mem{Base: panel, Disp: 64*p + 32}, high)
			for i, row := range sums {
				factor := broadcast(a.at(i, p))
				b.VFMADD231PD(low, factor, row[0])
				b.VFMADD231PD(high, factor, row[1])
			}
		}
		b.ADDQ(operand.U32(64*steps), panel)
		b.ADDQ(operand.U8(8*steps), a.starts[0])
		b.ADDQ(operand.U8(8*steps), a.starts[1])
		b.SUBQ(operand.U8(8*steps), left)
		b.JMP(operand.LabelRef(name))
	}
	loop("four", "one", 4)
	loop("one", "store", 1)

	b.Label("store")
	// Loading alpha as broadcastParam does would mix SSE with the live AVX registers.
	address, err := b.Param("alpha").Resolve()
	if err != nil {
		panic(err)
	}
	alpha, add := broadcast(address.Addr), b.Load(b.Param("add"), b.GP8())
	b.TESTB(add, add)
	b.JZ(operand.LabelRef("replace"))
	sums.each(c, func(v reg.VecVirtual, at operand.Mem) {
		b.VFMADD213PD(at, alpha, v)
		b.VMOVUPD(v, at)
	})
	finish()
	b.Label("replace")
	sums.each(c, func(v reg.VecVirtual, at operand.Mem) {
		b.VMULPD(alpha, v, v)
		b.VMOVUPD(v, at)
	})
	finish()
}

// substituteTile spreads each column in turn over a vector, and takes its share
// from the vectors that hold columns yet to come.
func substituteTile(name string, backward bool) {
	function(name, "func(c []float64, ldc int, steps *[72]float64)")
	c, steps := loadRows("c", "ldc"), b.Load(b.Param("steps"), b.GP64())
	step := func(p, half int) operand.Mem { return operand.Mem{Base: steps, Disp: 64*p + 32*half} }
	values := newTile()
	values.each(c, func(v reg.VecVirtual, at operand.Mem) { b.VMOVUPD(at, v) })
	for turn := range 7 {
		p, first, last := turn, (turn+1)/4, 1
		if backward {
			p, first, last = 7-turn, 0, (6-turn)/4
		}
		for _, row := range values {
			pivot := b.YMM()
			b.VPERMPD(operand.U8(p%4*0b01010101), row[p/4], pivot)
			for half := first; half <= last; half++ {
				b.VFNMADD231PD(step(p, half), pivot, row[half])
			}
		}
	}
	for i, row := range values {
		for half, v := range row {
			b.VMULPD(step(8, half), v, v)
			b.VMOVUPD(v, c.at(i, 4*half))
		}
	}
	finish()
}
