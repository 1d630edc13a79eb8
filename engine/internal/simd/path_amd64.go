package simd

import (
	"os"

	"golang.org/x/sys/cpu"
)

var (
	vector = cpu.X86.HasAVX2 && cpu.X86.HasFMA && os.Getenv("GEOKRIGE_VECTOR") != "go"
	// Processors from before VBMI2 lower their clock for AVX-512, which slows all else.
	wide = vector && cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512VBMI2 && os.Getenv("GEOKRIGE_VECTOR") != "avx2"
)
