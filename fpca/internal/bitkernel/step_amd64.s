//go:build !noasm

#include "textflag.h"

#define ONES Y0
#define TWOS Y1
#define FOURS Y2
#define OWN Y3

// AT sets to = constant + slope·own for one term.
#define AT(term, to) \
	VPAND (64*(term)+32)(AX), OWN, to \
	VPXOR (64*(term))(AX), to, to

// TERMS is fourTerms.
#define TERMS(first, to) \
	AT(first+3, to) \
	VPAND ONES, to, to \
	AT(first+2, Y4) \
	VPXOR Y4, to, to \
	VPAND TWOS, to, to \
	AT(first+1, Y4) \
	VPAND ONES, Y4, Y4 \
	VPXOR Y4, to, to \
	AT(first, Y4) \
	VPXOR Y4, to, to

// func stepAVX2(p *Polynomial, next, own, around unsafe.Pointer, bytes, stride, degree int)
TEXT ·stepAVX2(SB), NOSPLIT, $0-56
	MOVQ p+0(FP), AX
	MOVQ next+8(FP), DI
	MOVQ own+16(FP), SI
	MOVQ around+24(FP), R8
	MOVQ bytes+32(FP), R9
	MOVQ stride+40(FP), R10
	MOVQ degree+48(FP), R11
	XORQ BX, BX

nodes:
	LEAQ    (R8)(BX*1), DX
	VMOVDQU (DX), ONES
	VPXOR   TWOS, TWOS, TWOS
	VPXOR   FOURS, FOURS, FOURS
	MOVQ    R11, CX
	JMP     counted

neighbour:
	ADDQ  R10, DX
	VPAND (DX), ONES, Y4
	VPXOR (DX), ONES, ONES
	VPAND Y4, TWOS, Y5
	VPXOR Y4, TWOS, TWOS
	VPOR  Y5, FOURS, FOURS

counted:
	DECQ CX
	JNZ  neighbour

	VMOVDQU (SI)(BX*1), OWN
	TERMS(0, Y5)
	CMPQ    R11, $4
	JLT     store
	TERMS(4, Y6)
	VPAND   FOURS, Y6, Y6
	VPXOR   Y6, Y5, Y5

store:
	VMOVDQU Y5, (DI)(BX*1)
	ADDQ    $32, BX
	CMPQ    BX, R9
	JLT     nodes
	VZEROUPPER
	RET
