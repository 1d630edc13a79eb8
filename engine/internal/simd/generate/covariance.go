package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	ln2High, ln2Low      = 6.93147180369123816490e-01, 1.90821492927058770002e-10
	decayLimit, lessThan = 80, 1
)

func distances() {
	function("distancesAVX2", "func(dst, xs, ys []float64, x, y float64, m *[4]float64)")
	dst, xs, ys := base("dst"), base("xs"), base("ys")
	x, y, m := broadcastParam("x"), broadcastParam("y"), broadcastFour("m")
	over("dst", func(l lanes) {
		dx, dy, along, across := l.load(xs), l.load(ys), b.YMM(), b.YMM()
		b.VSUBPD(x, dx, dx)
		b.VSUBPD(y, dy, dy)
		b.VMULPD(m[0], dx, along)
		b.VFMADD231PD(m[1], dy, along)
		b.VMULPD(m[2], dx, across)
		b.VFMADD231PD(m[3], dy, across)
		b.VMULPD(along, along, along)
		b.VFMADD231PD(across, across, along)
		b.VSQRTPD(along, along)
		l.store(dst, along)
	})
	finish()
}

func cubic(c [4]reg.VecVirtual, t reg.VecVirtual) reg.VecVirtual {
	p := b.YMM()
	b.VMOVAPD(c[3], p)
	for k := 2; k >= 0; k-- {
		b.VFMADD213PD(c[k], t, p)
	}
	return p
}

// expMinus returns exp(−t) as 2^k·exp(r) with |r| ≤ ln(2)/2. Adding 1.5·2^52
// rounds k and leaves it in the low bits. The Taylor series of exp(r) is
// summed as an even and an odd half, which halves the chain of dependent steps.
func expMinus(t reg.VecVirtual) reg.VecVirtual {
	rounded, k, r, r2 := b.YMM(), b.YMM(), b.YMM(), b.YMM()
	b.VMOVUPD(number(0x1.8p52), rounded)
	b.VFNMADD231PD(number(math.Log2E), t, rounded)
	b.VSUBPD(number(0x1.8p52), rounded, k)
	b.VMOVAPD(t, r)
	b.VFNMSUB231PD(number(ln2High), k, r)
	b.VFNMADD231PD(number(ln2Low), k, r)
	b.VMULPD(r, r, r2)
	half := func(degree int) reg.VecVirtual {
		p := b.YMM()
		b.VMOVUPD(number(1/math.Gamma(float64(degree+1))), p)
		for degree -= 2; degree >= 0; degree -= 2 {
			b.VFMADD213PD(number(1/math.Gamma(float64(degree+1))), r2, p)
		}
		return p
	}
	sum := half(12)
	b.VFMADD231PD(half(11), r, sum)
	b.VPSLLQ(operand.U8(52), rounded, rounded)
	b.VPADDQ(rounded, sum, sum)
	return sum
}

func addExponential(name string, squared bool) {
	function(name, "func(dst, u []float64, c *[4]float64)")
	dst, u, c := base("dst"), base("u"), broadcastFour("c")
	over("dst", func(l lanes) {
		t, inReach := l.load(u), b.YMM()
		if squared {
			b.VMULPD(t, t, t)
		}
		b.VCMPPD(operand.U8(lessThan), number(decayLimit), t, inReach)
		b.VMINPD(number(decayLimit), t, t)
		p := cubic(c, t)
		b.VANDPD(inReach, p, p)
		l.addProduct(dst, p, expMinus(t))
	})
	finish()
}

func addCompact() {
	function("addCompactAVX2", "func(dst, u []float64, c *[4]float64)")
	dst, u, c, one := base("dst"), base("u"), broadcastFour("c"), broadcast(number(1))
	over("dst", func(l lanes) {
		t, rest := l.load(u), b.YMM()
		b.VMINPD(one, t, t)
		b.VSUBPD(t, one, rest)
		l.addProduct(dst, cubic(c, t), rest)
	})
	finish()
}

// addTable follows the layout in table.go. Coefficients are loaded in pairs
// and interleaved, which is faster than a gather on most processors.
func addTable() {
	const shift, first, segmentBytes = 49, (1023-48)<<3 - 1, 64
	function("addTableAVX2", "func(dst, u []float64, segments *float64, weight float64)")
	dst, u, weight := base("dst"), base("u"), broadcastParam("weight")
	table := b.Load(b.Param("segments"), b.GP64())
	b.SUBQ(operand.U32(first*segmentBytes), table)
	spill := b.AllocLocal(32)
	over("dst", func(l lanes) {
		x, offsets := l.load(u), b.YMM()
		b.VMAXPD(number(0x1p-48*(1-1.0/32)), x, x)
		b.VMINPD(number(0x1p32), x, x)
		b.VPSRLQ(operand.U8(shift), x, offsets)
		b.VPSLLQ(operand.U8(6), offsets, offsets)
		b.VMOVDQU(offsets, spill)
		b.VANDPD(bits(1<<shift-1), x, x)
		b.VORPD(number(1), x, x)
		b.VSUBPD(number(1+1.0/16), x, x)
		var segment [4]operand.Mem
		for lane := range segment {
			segment[lane] = operand.Mem{Base: table, Index: b.GP64(), Scale: 1}
			b.MOVQ(spill.Offset(8*lane), segment[lane].Index)
		}
		p := b.YMM()
		b.VXORPD(p, p, p)
		for pair := 48; pair >= 0; pair -= 16 {
			even, odd, c := b.YMM(), b.YMM(), b.YMM()
			b.VBROADCASTF128(segment[0].Offset(pair), even)
			b.VINSERTF128(operand.U8(1), segment[2].Offset(pair), even, even)
			b.VBROADCASTF128(segment[1].Offset(pair), odd)
			b.VINSERTF128(operand.U8(1), segment[3].Offset(pair), odd, odd)
			b.VUNPCKHPD(odd, even, c)
			b.VFMADD213PD(c, x, p)
			b.VUNPCKLPD(odd, even, c)
			b.VFMADD213PD(c, x, p)
		}
		l.addProduct(dst, p, weight)
	})
	finish()
}

// addLines loads each lane's two neighbouring entries as a pair, like addTable.
func addLines() {
	const down = 9
	function("addLinesAVX2", "func(dst, u []float64, first, second *float64, last float64, c *[4]float64)")
	dst, u, c, last := base("dst"), base("u"), broadcastFour("c"), broadcastParam("last")
	tables := [2]reg.Register{b.Load(b.Param("first"), b.GP64()), b.Load(b.Param("second"), b.GP64())}
	spill, zero := b.AllocLocal(16), broadcast(number(0))
	over("dst", func(l lanes) {
		x, whole, places := l.load(u), b.YMM(), b.XMM()
		b.VFMADD213PD(c[0], c[1], x)
		b.VMAXPD(zero, x, x)
		b.VMINPD(last, x, x)
		b.VCVTTPD2DQY(x, places)
		b.VMOVDQU(places, spill)
		b.VROUNDPD(operand.U8(down), x, whole)
		b.VSUBPD(whole, x, x)
		var pairs [2]reg.VecVirtual
		for lane := range pairs {
			low, high, pair := b.GP64(), b.GP64(), b.YMM()
			b.MOVLQSX(spill.Offset(4*lane), low)
			b.MOVLQSX(spill.Offset(4*lane+8), high)
			pairs[lane] = b.YMM()
			b.VMOVAPD(zero, pairs[lane])
			for k, table := range tables {
				b.VBROADCASTF128(operand.Mem{Base: table, Index: low, Scale: 8}, pair)
				b.VINSERTF128(operand.U8(1), operand.Mem{Base: table, Index: high, Scale: 8}, pair, pair)
				b.VFMADD231PD(c[2+k], pair, pairs[lane])
			}
		}
		left, rise := b.YMM(), b.YMM()
		b.VUNPCKLPD(pairs[1], pairs[0], left)
		b.VUNPCKHPD(pairs[1], pairs[0], rise)
		b.VSUBPD(left, rise, rise)
		b.VFMADD231PD(x, rise, left)
		b.VADDPD(l.load(dst), left, left)
		l.store(dst, left)
	})
	finish()
}
