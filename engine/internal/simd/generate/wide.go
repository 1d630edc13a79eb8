package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// wideKernels are those that gain from AVX-512's own instructions. The others
// are bound by memory, which it does not speed up.
func wideKernels() {
	wideDistances()
	powers := b.GLOBL("sixteenthPowers", attr.RODATA|attr.NOPTR)
	for k := range 16 {
		b.DATA(8*k, operand.U64(math.Float64bits(math.Exp2(float64(k)/16))))
	}
	wideExponential("addDecayAVX512", false, powers)
	wideExponential("addBellAVX512", true, powers)
}

func spread(from operand.Op) reg.VecVirtual {
	v := b.ZMM()
	b.VBROADCASTSD(from, v)
	return v
}

func spreadFour(param string) (v [4]reg.VecVirtual) {
	p := b.Load(b.Param(param), b.GP64())
	for i := range v {
		v[i] = spread(operand.Mem{Base: p, Disp: 8 * i})
	}
	return v
}

// wideLanes are eight elements of slices; at a slice's end, only those under the mask.
type wideLanes struct{ index, mask reg.Register }

func (l wideLanes) load(slice reg.Register) reg.VecVirtual {
	v, at := b.ZMM(), operand.Mem{Base: slice, Index: l.index, Scale: 8}
	if l.mask == nil {
		b.VMOVUPD(at, v)
	} else {
		b.VMOVUPD_Z(at, l.mask, v)
	}
	return v
}

func (l wideLanes) store(slice reg.Register, v reg.VecVirtual) {
	if at := (operand.Mem{Base: slice, Index: l.index, Scale: 8}); l.mask == nil {
		b.VMOVUPD(v, at)
	} else {
		b.VMOVUPD(v, l.mask, at)
	}
}

// overEights emits body for all of dst.
func overEights(body func(wideLanes)) {
	index, left, ones, mask := b.GP64(), b.Load(b.Param("dst").Len(), b.GP64()), b.GP64(), b.K()
	b.XORQ(index, index)
	b.Label("eight")
	b.CMPQ(left, operand.U8(8))
	b.JL(operand.LabelRef("tail"))
	body(wideLanes{index: index})
	b.ADDQ(operand.U8(8), index)
	b.SUBQ(operand.U8(8), left)
	b.JMP(operand.LabelRef("eight"))

	b.Label("tail")
	b.XORQ(ones, ones)
	b.BTSQ(left, ones)
	b.DECQ(ones)
	b.JZ(operand.LabelRef("done"))
	b.KMOVW(ones.As32(), mask)
	body(wideLanes{index, mask})
	b.Label("done")
	finish()
}

// wideDistances refines an estimate of the inverse root twice, which is quicker than the root itself.
func wideDistances() {
	function("distancesAVX512", "func(dst, xs, ys []float64, x, y float64, m *[4]float64)")
	dst, xs, ys := base("dst"), base("xs"), base("ys")
	x, y, m := spread(b.Load(b.Param("x"), b.XMM())), spread(b.Load(b.Param("y"), b.XMM())), spreadFour("m")
	half, tiny := spread(number(0.5)), spread(number(1e-300))
	overEights(func(l wideLanes) {
		dx, dy, square, across := l.load(xs), l.load(ys), b.ZMM(), b.ZMM()
		b.VSUBPD(x, dx, dx)
		b.VSUBPD(y, dy, dy)
		b.VMULPD(m[0], dx, square)
		b.VFMADD231PD(m[1], dy, square)
		b.VMULPD(m[2], dx, across)
		b.VFMADD231PD(m[3], dy, across)
		b.VMULPD(square, square, square)
		b.VFMADD231PD(across, across, square)
		root, halfInverse, off := b.ZMM(), b.ZMM(), b.ZMM()
		b.VMAXPD(tiny, square, halfInverse)
		b.VRSQRT14PD(halfInverse, halfInverse)
		b.VMULPD(square, halfInverse, root)
		b.VMULPD(half, halfInverse, halfInverse)
		b.VMOVAPD(half, off)
		b.VFNMADD231PD(root, halfInverse, off)
		b.VFMADD231PD(root, off, root)
		b.VFMADD231PD(halfInverse, off, halfInverse)
		b.VFNMADD231PD(root, root, square)
		b.VFMADD231PD(square, halfInverse, root)
		l.store(dst, root)
	})
}

// wideExponential takes exp(−t) as 2^k·exp(r), where k counts in sixteenths, so that a
// short series does for r. Adding 1.5·2^48 rounds k, and leaves its fraction in the low bits.
func wideExponential(name string, squared bool, powers operand.Mem) {
	const degree = 6
	function(name, "func(dst, u []float64, c *[4]float64)")
	dst, u, c, low, high := base("dst"), base("u"), spreadFour("c"), b.ZMM(), b.ZMM()
	b.VMOVUPD(powers, low)
	b.VMOVUPD(powers.Offset(64), high)
	limit, rounder, log2E, first, second := spread(number(decayLimit)), spread(number(0x1.8p48)), spread(number(math.Log2E)), spread(number(ln2High)), spread(number(ln2Low))
	var series [degree + 1]reg.VecVirtual
	for k := range series {
		series[k] = spread(number(1 / math.Gamma(float64(k+1))))
	}
	horner := func(coefficients []reg.VecVirtual, at reg.VecVirtual) reg.VecVirtual {
		p := b.ZMM()
		b.VMOVAPD(coefficients[len(coefficients)-1], p)
		for k := len(coefficients) - 2; k >= 0; k-- {
			b.VFMADD213PD(coefficients[k], at, p)
		}
		return p
	}
	overEights(func(l wideLanes) {
		t, inReach, power, k, r := l.load(u), b.K(), b.ZMM(), b.ZMM(), b.ZMM()
		if squared {
			b.VMULPD(t, t, t)
		}
		b.VCMPPD(operand.U8(lessThan), limit, t, inReach)
		b.VMINPD(limit, t, t)
		b.VMOVAPD(rounder, power)
		b.VFNMADD231PD(log2E, t, power)
		b.VSUBPD(rounder, power, k)
		b.VMOVAPD(t, r)
		b.VFNMSUB231PD(first, k, r)
		b.VFNMADD231PD(second, k, r)
		b.VPERMI2PD(high, low, power)
		b.VSCALEFPD(k, power, power)
		b.VMULPD(horner(c[:], t), power, power)
		sum := l.load(dst)
		b.VFMADD231PD(horner(series[:], r), power, inReach, sum)
		l.store(dst, sum)
	})
}
