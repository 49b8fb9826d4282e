#include "textflag.h"

// func prefetchHomes(table uintptr, capacity int, first *uint64, stride uintptr, count int)
TEXT ·prefetchHomes(SB), NOSPLIT, $0-40
	MOVQ table+0(FP), DI
	MOVQ capacity+8(FP), BX
	MOVQ first+16(FP), SI
	MOVQ stride+24(FP), R8
	MOVQ count+32(FP), CX

next:
	MOVQ       (SI), AX
	MULQ       BX
	PREFETCHT0 (DI)(DX*8)
	PREFETCHT0 24(DI)(DX*8)
	ADDQ       R8, SI
	SUBQ       $1, CX
	JG         next
	RET
