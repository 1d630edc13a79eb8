package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func dot() {
	function("dotAVX2", "func(a, b []float64) float64")
	x, y, left, index := base("a"), base("b"), b.Load(b.Param("a").Len(), b.GP64()), b.GP64()
	b.XORQ(index, index)
	var sums [4]reg.VecVirtual
	for i := range sums {
		sums[i] = b.YMM()
		b.VXORPD(sums[i], sums[i], sums[i])
	}
	b.Label("sixteen")
	b.CMPQ(left, operand.U8(16))
	b.JL(operand.LabelRef("four"))
	for i, sum := range sums {
		v := b.YMM()
		b.VMOVUPD(operand.Mem{Base: x, Index: index, Scale: 8, Disp: 32 * i}, v)
		b.VFMADD231PD(operand.Mem{Base: y, Index: index, Scale: 8, Disp: 32 * i}, v, sum)
	}
	b.ADDQ(operand.U8(16), index)
	b.SUBQ(operand.U8(16), left)
	b.JMP(operand.LabelRef("sixteen"))
	overRest(index, left, func(l lanes) { b.VFMADD231PD(l.load(x), l.load(y), sums[0]) })
	b.VADDPD(sums[1], sums[0], sums[0])
	b.VADDPD(sums[3], sums[2], sums[2])
	b.VADDPD(sums[2], sums[0], sums[0])
	total := b.XMM()
	b.VEXTRACTF128(operand.U8(1), sums[0], total)
	b.VADDPD(sums[0].AsX(), total, total)
	b.VHADDPD(total, total, total)
	b.VZEROUPPER()
	b.Store(total, b.ReturnIndex(0))
	b.RET()
}

func axpy() {
	function("axpyAVX2", "func(dst []float64, alpha float64, x []float64)")
	dst, x, alpha := base("dst"), base("x"), broadcastParam("alpha")
	over("dst", func(l lanes) { l.addProduct(dst, alpha, l.load(x)) })
	finish()
}

func multiplyComplex() {
	function("multiplyComplexAVX2", "func(dst, a, b []float64)")
	dst, x, y := base("dst"), base("a"), base("b")
	over("dst", func(l lanes) {
		p, q, reals, product := l.load(x), l.load(y), b.YMM(), b.YMM()
		b.VMOVDDUP(q, reals)
		b.VPERMILPD(operand.U8(0xf), q, q)
		b.VPERMILPD(operand.U8(0x5), p, product)
		b.VMULPD(q, product, product)
		b.VFMADDSUB231PD(p, reals, product)
		l.store(dst, product)
	})
	finish()
}

// subtractRows keeps a stretch of dst in registers while it goes down the rows.
func subtractRows() {
	function("subtractRowsAVX2", "func(dst, weights, rows []float64, stride int)")
	dst, weights, rows, index := base("dst"), base("weights"), base("rows"), b.GP64()
	left, count, stride := b.Load(b.Param("dst").Len(), b.GP64()), b.Load(b.Param("weights").Len(), b.GP64()), b.Load(b.Param("stride"), b.GP64())
	b.XORQ(index, index)
	b.SHLQ(operand.U8(3), stride)
	loops := 0
	down := func(subtract func(row reg.Register, weight reg.VecVirtual)) {
		loops++
		row, k, again := b.GP64(), b.GP64(), fmt.Sprint("down", loops)
		b.MOVQ(rows, row)
		b.XORQ(k, k)
		b.Label(again)
		subtract(row, broadcast(operand.Mem{Base: weights, Index: k, Scale: 8}))
		b.ADDQ(stride, row)
		b.INCQ(k)
		b.CMPQ(k, count)
		b.JL(operand.LabelRef(again))
	}
	at := func(row reg.Register, vector int) operand.Mem {
		return operand.Mem{Base: row, Index: index, Scale: 8, Disp: 32 * vector}
	}
	for _, vectors := range []int{8, 4, 2} {
		stretch, narrower, sums := fmt.Sprint("stretch", vectors), fmt.Sprint("narrower", vectors), make([]reg.VecVirtual, vectors)
		b.Label(stretch)
		b.CMPQ(left, operand.U8(4*vectors))
		b.JL(operand.LabelRef(narrower))
		for i := range sums {
			sums[i] = b.YMM()
			b.VMOVUPD(at(dst, i), sums[i])
		}
		down(func(row reg.Register, weight reg.VecVirtual) {
			for i, sum := range sums {
				b.VFNMADD231PD(at(row, i), weight, sum)
			}
		})
		for i, sum := range sums {
			b.VMOVUPD(sum, at(dst, i))
		}
		b.ADDQ(operand.U8(4*vectors), index)
		b.SUBQ(operand.U8(4*vectors), left)
		b.JMP(operand.LabelRef(stretch))
		b.Label(narrower)
	}
	overRest(index, left, func(l lanes) {
		sum := l.load(dst)
		down(func(row reg.Register, weight reg.VecVirtual) { b.VFNMADD231PD(l.load(row), weight, sum) })
		l.store(dst, sum)
	})
	finish()
}

// elimination holds the registers of eliminate. Columns are in bytes.
type elimination struct {
	matrix, stride, row, diagonal, column reg.Register
	// end is the row below the last one that is subtracted from the current row.
	end reg.Register
}

// eliminate works row by row: it subtracts the finished pivot rows from a
// stretch of the row that stays in registers, then scales a pivot row.
func eliminate() {
	function("eliminateAVX2", "func(a []float64, width, rows, pivots int, floor float64) bool")
	load := func(param string) reg.Register {
		r := b.Load(b.Param(param), b.GP64())
		b.SHLQ(operand.U8(3), r)
		return r
	}
	e := elimination{matrix: base("a"), stride: load("width"), row: b.GP64(), diagonal: b.GP64(), column: b.GP64(), end: b.GP64()}
	rows, pivots := load("rows"), load("pivots")
	floor, ok := b.Load(b.Param("floor"), b.XMM()), b.GP8()
	b.MOVQ(e.matrix, e.row)
	b.MOVQ(e.matrix, e.end)
	b.XORQ(e.diagonal, e.diagonal)

	b.Label("row")
	b.CMPQ(e.diagonal, rows)
	b.SETGE(ok)
	b.JGE(operand.LabelRef("done"))
	e.rewind()
	for _, vectors := range []int{8, 4, 2, 1} {
		e.subtract(vectors)
	}
	b.CMPQ(e.diagonal, pivots)
	b.JGE(operand.LabelRef("next"))
	e.scale(floor)
	b.ADDQ(e.stride, e.end)
	b.Label("next")
	b.ADDQ(e.stride, e.row)
	b.ADDQ(operand.U8(8), e.diagonal)
	b.JMP(operand.LabelRef("row"))

	b.Label("done")
	b.Store(ok, b.ReturnIndex(0))
	finish()
}

// rewind moves to the vector that holds the diagonal.
func (e elimination) rewind() {
	b.MOVQ(e.diagonal, e.column)
	b.ANDQ(operand.I8(-32), e.column)
}

// subtract updates stretches of so many vectors while the row has room for one.
func (e elimination) subtract(vectors int) {
	label := func(name string) string { return fmt.Sprint(name, vectors) }
	at := func(row reg.Register, vector int) operand.Mem {
		return operand.Mem{Base: row, Index: e.column, Scale: 1, Disp: 32 * vector}
	}
	b.Label(label("stretch"))
	next, above := b.GP64(), b.GP64()
	b.LEAQ(operand.Mem{Base: e.column, Disp: 32 * vectors}, next)
	b.CMPQ(next, e.stride)
	b.JG(operand.LabelRef(label("narrower")))
	sums := make([]reg.VecVirtual, vectors)
	for i := range sums {
		sums[i] = b.YMM()
		b.VMOVUPD(at(e.row, i), sums[i])
	}
	b.MOVQ(e.matrix, above)
	b.JMP(operand.LabelRef(label("test")))
	b.Label(label("above"))
	factor := broadcast(operand.Mem{Base: above, Index: e.diagonal, Scale: 1})
	for i, sum := range sums {
		b.VFNMADD231PD(at(above, i), factor, sum)
	}
	b.ADDQ(e.stride, above)
	b.Label(label("test"))
	b.CMPQ(above, e.end)
	b.JCS(operand.LabelRef(label("above")))
	for i, sum := range sums {
		b.VMOVUPD(sum, at(e.row, i))
	}
	b.MOVQ(next, e.column)
	b.JMP(operand.LabelRef(label("stretch")))
	b.Label(label("narrower"))
}

// scale divides the row by the root of its pivot, or gives up.
func (e elimination) scale(floor reg.Register) {
	pivot, inverse := b.XMM(), b.XMM()
	b.VMOVSD(operand.Mem{Base: e.row, Index: e.diagonal, Scale: 1}, pivot)
	b.VUCOMISD(floor, pivot)
	b.JLS(operand.LabelRef("done"))
	b.VMOVSD(number(1), inverse)
	b.VDIVSD(pivot, inverse, inverse)
	b.VSQRTSD(pivot, pivot, pivot)
	b.VMULSD(pivot, inverse, inverse)
	factor, v := broadcast(inverse), b.YMM()
	at := operand.Mem{Base: e.row, Index: e.column, Scale: 1}
	e.rewind()
	b.Label("scale")
	b.VMULPD(at, factor, v)
	b.VMOVUPD(v, at)
	b.ADDQ(operand.U8(32), e.column)
	b.CMPQ(e.column, e.stride)
	b.JL(operand.LabelRef("scale"))
}
