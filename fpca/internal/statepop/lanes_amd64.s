//go:build !noasm

#include "textflag.h"

// One value of the type lanes takes 512 bytes.

// PAIR moves two components, from the offset AX in each of four members, to the two rows at DX.
#define PAIR \
	VMOVUPD     (R8)(AX*1), X0          \
	VMOVUPD     (R9)(AX*1), X1          \
	VINSERTF128 $1, (R10)(AX*1), Y0, Y0 \
	VINSERTF128 $1, (R11)(AX*1), Y1, Y1 \
	VUNPCKLPD   Y1, Y0, Y2              \
	VUNPCKHPD   Y1, Y0, Y3              \
	VMOVUPD     Y2, (DX)                \
	VMOVUPD     Y3, 512(DX)

#define MEMBER(offset, register) \
	MOVQ  offset(BX)(R13*8), register \
	IMULQ CX, register                \
	ADDQ  SI, register

// func gatherAVX2(dst *lanes, kinds int, members *float64, inputs *[Batch]int)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ kinds+8(FP), CX
	MOVQ members+16(FP), SI
	MOVQ inputs+24(FP), BX
	SHLQ $3, CX             // the bytes of a member
	LEAQ -16(CX), R12       // the offset of its last pair
	XORQ R13, R13

	// Asking for all members first lets their cache misses overlap.
prefetch:
	MEMBER(0, R8)
	PREFETCHT0 (R8)
	PREFETCHT0 8(R8)(R12*1)
	INCQ       R13
	CMPQ       R13, $64
	JLT        prefetch
	XORQ       R13, R13

four:
	MEMBER(0, R8)
	MEMBER(8, R9)
	MEMBER(16, R10)
	MEMBER(24, R11)
	XORQ AX, AX
	MOVQ DI, DX

pair:
	PAIR
	ADDQ $16, AX
	ADDQ $1024, DX
	CMPQ AX, R12
	JLE  pair
	CMPQ AX, CX
	JEQ  next

	// With an odd number of kinds, the last pair overlaps the one before.
	MOVQ R12, AX
	SUBQ $512, DX
	PAIR

next:
	ADDQ $32, DI
	ADDQ $4, R13
	CMPQ R13, $64
	JLT  four
	VZEROUPPER
	RET

// EACH does a step for each vector of a value of the type lanes.
#define FOUR(STEP, at) STEP(at); STEP(at+32); STEP(at+64); STEP(at+96)
#define EACH(STEP) FOUR(STEP, 0); FOUR(STEP, 128); FOUR(STEP, 256); FOUR(STEP, 384)

#define PRODUCT(at) \
	VMULPD  at(SI), Y0, Y1 \
	VMULPD  at(DX), Y1, Y1 \
	VMOVUPD Y1, at(DI)

#define ADDPRODUCT(at) \
	VMULPD  at(SI), Y0, Y1 \
	VMULPD  at(DX), Y1, Y1 \
	VADDPD  at(DI), Y1, Y1 \
	VMOVUPD Y1, at(DI)

// The floor in Y0 counts only where the number differs from the zero in Y2.
#define RAISE(at) \
	VCMPPD  $4, at(DI), Y2, Y1 \
	VANDPD  Y0, Y1, Y1         \
	VMAXPD  at(DI), Y1, Y1     \
	VMOVUPD Y1, at(DI)

// func productAVX2(to *lanes, p float64, a, b *lanes)
TEXT ·productAVX2(SB), NOSPLIT, $0-32
	MOVQ         to+0(FP), DI
	VBROADCASTSD p+8(FP), Y0
	MOVQ         a+16(FP), SI
	MOVQ         b+24(FP), DX
	EACH(PRODUCT)
	VZEROUPPER
	RET

// func addProductAVX2(to *lanes, p float64, a, b *lanes)
TEXT ·addProductAVX2(SB), NOSPLIT, $0-32
	MOVQ         to+0(FP), DI
	VBROADCASTSD p+8(FP), Y0
	MOVQ         a+16(FP), SI
	MOVQ         b+24(FP), DX
	EACH(ADDPRODUCT)
	VZEROUPPER
	RET

// func raiseAVX2(v *lanes, n int, floor float64)
TEXT ·raiseAVX2(SB), NOSPLIT, $0-24
	MOVQ         v+0(FP), DI
	MOVQ         n+8(FP), CX
	VBROADCASTSD floor+16(FP), Y0
	VXORPD       Y2, Y2, Y2

row:
	EACH(RAISE)
	ADDQ $512, DI
	DECQ CX
	JNZ  row
	VZEROUPPER
	RET
