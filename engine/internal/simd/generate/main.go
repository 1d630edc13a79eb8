// Command generate writes the assembly kernels of package simd. It is a module of
// its own so that the program does not depend on the assembler.
package main

import (
	"flag"
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	wide := flag.Bool("wide", false, "write the AVX-512 kernels, and not the AVX2 ones")
	flag.Parse()
	if b.ConstraintExpr("amd64"); *wide {
		wideKernels()
	} else {
		kernels()
	}
	b.Generate()
}

func kernels() {
	tailMasks = b.GLOBL("tailMasks", attr.RODATA|attr.NOPTR)
	for lane := range 8 {
		b.DATA(8*lane, operand.U64(uint64(1-lane/4)*math.MaxUint64))
	}
	distances()
	addExponential("addDecayAVX2", false)
	addExponential("addBellAVX2", true)
	addCompact()
	addTable()
	addLines()
	multiplyComplex()
	subtractRows()
	dot()
	axpy()
	eliminate()
	multiplyTile()
	substituteTile("forwardTileAVX2", false)
	substituteTile("backwardTileAVX2", true)
}

// tailMasks holds four set lanes and four clear ones; a window on it selects
// the last one to three elements of a slice.
var tailMasks operand.Mem

var constants = map[uint64]operand.Mem{}

// bits returns a read-only vector with the given bits in every lane.
func bits(value uint64) operand.Mem {
	if m, ok := constants[value]; ok {
		return m
	}
	m := b.GLOBL(fmt.Sprintf("lanes%016x", value), attr.RODATA|attr.NOPTR)
	for lane := range 4 {
		b.DATA(8*lane, operand.U64(value))
	}
	constants[value] = m
	return m
}

func number(value float64) operand.Mem { return bits(math.Float64bits(value)) }

func function(name, signature string) {
	b.TEXT(name, attr.NOSPLIT, signature)
	b.Pragma("noescape")
}

func finish() {
	b.VZEROUPPER()
	b.RET()
}

func base(param string) reg.Register { return b.Load(b.Param(param).Base(), b.GP64()) }

func broadcast(from operand.Op) reg.VecVirtual {
	v := b.YMM()
	b.VBROADCASTSD(from, v)
	return v
}

func broadcastParam(param string) reg.VecVirtual {
	return broadcast(b.Load(b.Param(param), b.XMM()))
}

// broadcastFour spreads each element of a *[4]float64 over a vector.
func broadcastFour(param string) (v [4]reg.VecVirtual) {
	p := b.Load(b.Param(param), b.GP64())
	for i := range v {
		v[i] = broadcast(operand.Mem{Base: p, Disp: 8 * i})
	}
	return v
}

// lanes reads and writes the current four elements of slices; at a slice's
// end, only those under the mask.
type lanes struct {
	index reg.Register
	mask  reg.VecVirtual
}

func (l lanes) load(slice reg.Register) reg.VecVirtual {
	v, at := b.YMM(), operand.Mem{Base: slice, Index: l.index, Scale: 8}
	if l.mask == nil {
		b.VMOVUPD(at, v)
	} else {
		b.VMASKMOVPD(at, l.mask, v)
	}
	return v
}

func (l lanes) store(slice reg.Register, v reg.VecVirtual) {
	at := operand.Mem{Base: slice, Index: l.index, Scale: 8}
	if l.mask == nil {
		b.VMOVUPD(v, at)
	} else {
		b.VMASKMOVPD(v, l.mask, at)
	}
}

// addProduct adds x·y to the slice.
func (l lanes) addProduct(slice reg.Register, x, y reg.VecVirtual) {
	sum := l.load(slice)
	b.VFMADD231PD(x, y, sum)
	l.store(slice, sum)
}

// over emits body for all of a slice parameter, four elements at a time.
func over(param string, body func(lanes)) {
	index := b.GP64()
	b.XORQ(index, index)
	overRest(index, b.Load(b.Param(param).Len(), b.GP64()), body)
}

// overRest emits body for the left elements from index on.
func overRest(index, left reg.Register, body func(lanes)) {
	b.Label("four")
	b.CMPQ(left, operand.U8(4))
	b.JL(operand.LabelRef("tail"))
	body(lanes{index: index})
	b.ADDQ(operand.U8(4), index)
	b.SUBQ(operand.U8(4), left)
	b.JMP(operand.LabelRef("four"))

	b.Label("tail")
	b.NEGQ(left)
	b.JZ(operand.LabelRef("done"))
	masks, mask := b.GP64(), b.YMM()
	b.LEAQ(tailMasks, masks)
	b.VMOVUPD(operand.Mem{Base: masks, Index: left, Scale: 8, Disp: 32}, mask)
	body(lanes{index, mask})
	b.Label("done")
}
