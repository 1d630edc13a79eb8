#include "textflag.h"

// See progress_windows.go. Windows gives each argument the register of its
// position, so the second and third are already in place.
TEXT enterProgress<>(SB), NOSPLIT|NOFRAME, $0
	MOVQ X0, CX
	MOVQ ·progressTarget(SB), AX
	JMP  AX

DATA ·progressEntry(SB)/8, $enterProgress<>(SB)
GLOBL ·progressEntry(SB), NOPTR|RODATA, $8
