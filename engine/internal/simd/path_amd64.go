package simd

import (
	"os"

	"golang.org/x/sys/cpu"
)

var vector = cpu.X86.HasAVX2 && cpu.X86.HasFMA && os.Getenv("GEOKRIGE_VECTOR") != "go"
