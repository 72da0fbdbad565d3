//go:build !noasm

#include "textflag.h"

// func runAVX2(code *uint32, words int, r *vector, start float64)
TEXT ·runAVX2(SB), NOSPLIT, $0-32
	MOVQ         code+0(FP), SI
	MOVQ         words+8(FP), CX
	MOVQ         r+16(FP), DI
	VBROADCASTSD start+24(FP), Y6
	LEAQ         (SI)(CX*4), R8   // the end of the code
	VMOVUPD      64(DI), Y7       // the register that holds ones

instruction:
	MOVL    (SI), R9
	MOVL    4(SI), R10
	ADDQ    $8, SI
	MOVQ    R9, CX
	SHRQ    $1, CX
	VMOVAPD Y6, Y0
	VMOVAPD Y6, Y1

term:
	MOVL    (SI), AX
	MOVL    4(SI), BX
	SHLQ    $6, AX
	SHLQ    $6, BX
	VMOVUPD (DI)(AX*1), Y2
	VMOVUPD 32(DI)(AX*1), Y3
	VMULPD  (DI)(BX*1), Y2, Y2
	VMULPD  32(DI)(BX*1), Y3, Y3
	VADDPD  Y2, Y0, Y0
	VADDPD  Y3, Y1, Y1
	ADDQ    $8, SI
	DECQ    CX
	JNZ     term

	TESTQ  $1, R9
	JZ     store
	VDIVPD Y0, Y7, Y0
	VDIVPD Y1, Y7, Y1

store:
	SHLQ    $6, R10
	VMOVUPD Y0, (DI)(R10*1)
	VMOVUPD Y1, 32(DI)(R10*1)
	CMPQ    SI, R8
	JB      instruction
	VZEROUPPER
	RET
