//go:build !purego

// Kernel says what each function computes, and kernel.go has the same loops in Go.

#include "go_asm.h"
#include "textflag.h"

DATA one<>(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

// AHEAD is how many bytes of the matrix's values are fetched before they are needed.
#define AHEAD 8192

// GATHER loads into the register Y the four values of y (R8) whose rows are at offset(SI). X is the lower half of Y.
// Plain loads are faster than VGATHERDPD on AMD's processors, and on Intel's since the microcode against Downfall.
#define GATHER(offset, X, Y, spare) \
	MOVL offset+0(SI), AX; \
	MOVL offset+4(SI), BX; \
	MOVL offset+8(SI), R12; \
	MOVL offset+12(SI), R13; \
	VMOVSD (R8)(AX*8), X; \
	VMOVHPD (R8)(BX*8), X, X; \
	VMOVSD (R8)(R12*8), spare; \
	VMOVHPD (R8)(R13*8), spare, spare; \
	VINSERTF128 $1, spare, Y, Y

// func dotAVX2(m *Matrix, g, y []float64)
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ m+0(FP), AX
	MOVQ Matrix_starts(AX), R9
	MOVQ Matrix_starts+8(AX), R10
	MOVQ Matrix_rows(AX), SI
	MOVQ Matrix_values(AX), DI
	MOVQ g_base+8(FP), R11
	MOVQ y_base+32(FP), R8
	MOVL (R9), CX // the level at SI and DI
	MOVQ CX, AX
	SHLQ $5, AX
	ADDQ AX, SI
	LEAQ (DI)(AX*2), DI
	JMP  next

slice:
	ADDQ   $4, R9
	MOVL   (R9), DX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	CMPQ   CX, DX
	JEQ    store

level:
	PREFETCHT1 (AHEAD/2)(SI)
	PREFETCHT1 AHEAD(DI)
	GATHER(0, X2, Y2, X3)
	VMULPD (DI), Y2, Y2
	VADDPD Y2, Y0, Y0
	GATHER(16, X4, Y4, X5)
	VMULPD 32(DI), Y4, Y4
	VADDPD Y4, Y1, Y1
	ADDQ   $32, SI
	ADDQ   $64, DI
	INCQ   CX
	CMPQ   CX, DX
	JNE    level

store:
	VMOVUPD Y0, (R11)
	VMOVUPD Y1, 32(R11)
	ADDQ    $64, R11

next:
	DECQ R10
	JNZ  slice
	VZEROUPPER
	RET

// func addAVX2(m *Matrix, ax, x []float64, mask Mask) (entries int)
TEXT ·addAVX2(SB), NOSPLIT, $0-88
	MOVQ m+0(FP), AX
	MOVQ Matrix_starts(AX), R9
	MOVQ Matrix_rows(AX), SI
	MOVQ Matrix_values(AX), DI
	MOVQ ax_base+8(FP), R8
	MOVQ x_base+32(FP), R10
	MOVQ mask_base+56(FP), R11
	MOVQ mask_len+64(FP), R12
	XORQ R15, R15
	JMP  more

word:
	MOVQ  (R11), R13
	TESTQ R13, R13
	JZ    advance

column:
	TZCNTQ R13, AX
	VMOVSD (R10)(AX*8), X0
	MOVQ   AX, BX
	SHRQ   $3, BX
	ANDQ   $7, AX
	MOVL   (R9)(BX*4), CX
	MOVL   4(R9)(BX*4), DX
	SUBQ   CX, DX
	JZ     done
	ADDQ   DX, R15
	LEAQ   (AX)(CX*8), CX

entry:
	MOVL   (SI)(CX*4), AX
	VMULSD (DI)(CX*8), X0, X1
	VADDSD (R8)(AX*8), X1, X1
	VMOVSD X1, (R8)(AX*8)
	ADDQ   $8, CX
	DECQ   DX
	JNZ    entry

done:
	BLSRQ R13, R13
	JNZ   column

advance:
	ADDQ $8, R11
	ADDQ $32, R9
	ADDQ $512, R10

more:
	DECQ R12
	JGE  word
	MOVQ R15, entries+80(FP)
	RET

// STEPX steps four variables, from offset bytes after the CX-th. It leaves their bits of the mask in the register bits.
#define STEPX(offset, bits) \
	VMOVUPD offset(R8)(CX*8), Y0; \
	VMOVUPD offset(R10)(CX*8), Y1; \
	VSUBPD offset(SI)(CX*8), Y1, Y1; \
	VMULPD Y12, Y1, Y1; \
	VSUBPD Y1, Y0, Y1; \
	VMOVUPD offset(R11)(CX*8), Y2; \
	VMAXPD Y1, Y2, Y1; \
	VMOVUPD offset(R12)(CX*8), Y2; \
	VMINPD Y1, Y2, Y1; \
	VADDPD Y1, Y1, Y1; \
	VSUBPD Y0, Y1, Y1; \
	VMOVUPD Y1, offset(SI)(CX*8); \
	VCMPPD $4, Y11, Y1, Y2; \
	VMOVMSKPD Y2, bits; \
	VMULPD Y13, Y1, Y1; \
	VMULPD offset(R9)(CX*8), Y14, Y2; \
	VADDPD Y2, Y1, Y1; \
	VMOVUPD Y1, offset(R8)(CX*8)

// func stepXAVX2(p *Primal, g []float64, mask Mask, tau, w float64)
TEXT ·stepXAVX2(SB), NOSPLIT, $0-72
	MOVQ         p+0(FP), AX
	MOVQ         Primal_X(AX), R8
	MOVQ         Primal_X+8(AX), DX
	MOVQ         Primal_Anchor(AX), R9
	MOVQ         Primal_Cost(AX), R10
	MOVQ         Primal_Lo(AX), R11
	MOVQ         Primal_Hi(AX), R12
	MOVQ         g_base+8(FP), SI
	MOVQ         mask_base+32(FP), DI
	MOVQ         mask_len+40(FP), AX
	TESTQ        DX, DX
	JZ           end
	MOVQ         $0, -8(DI)(AX*8) // the last word may have fewer columns than bits
	VXORPD       Y11, Y11, Y11
	VBROADCASTSD tau+56(FP), Y12
	VBROADCASTSD w+64(FP), Y13
	VBROADCASTSD one<>(SB), Y14
	VSUBPD       Y13, Y14, Y14
	XORQ         CX, CX

loop:
	PREFETCHT1 (AHEAD/2)(R8)(CX*8)
	PREFETCHT1 (AHEAD/2)(R9)(CX*8)
	PREFETCHT1 (AHEAD/2)(R10)(CX*8)
	PREFETCHT1 (AHEAD/2)(R11)(CX*8)
	PREFETCHT1 (AHEAD/2)(R12)(CX*8)
	STEPX(0, AX)
	STEPX(32, BX)
	SHLL $4, BX
	ORL  BX, AX
	MOVB AX, (DI)
	INCQ DI
	ADDQ $8, CX
	CMPQ CX, DX
	JLT  loop
	VZEROUPPER

end:
	RET

// func stepYAVX2(d *Dual, ax []float64, sigma, inverse, w float64)
TEXT ·stepYAVX2(SB), NOSPLIT, $0-56
	MOVQ         d+0(FP), AX
	MOVQ         Dual_Y(AX), R8
	MOVQ         Dual_Y+8(AX), DX
	MOVQ         Dual_Anchor(AX), R9
	MOVQ         Dual_Lo(AX), R11
	MOVQ         Dual_Hi(AX), R12
	MOVQ         ax_base+8(FP), SI
	VXORPD       Y10, Y10, Y10
	VBROADCASTSD sigma+32(FP), Y11
	VBROADCASTSD inverse+40(FP), Y12
	VBROADCASTSD w+48(FP), Y13
	VBROADCASTSD one<>(SB), Y14
	VSUBPD       Y13, Y14, Y14
	XORQ         CX, CX
	JMP          more

loop:
	VMOVUPD (R8)(CX*8), Y0
	VMULPD  Y12, Y0, Y1
	VMOVUPD (SI)(CX*8), Y2
	VMOVUPD Y10, (SI)(CX*8)
	VSUBPD  Y1, Y2, Y1
	VMOVUPD (R11)(CX*8), Y2
	VMAXPD  Y1, Y2, Y2
	VMOVUPD (R12)(CX*8), Y3
	VMINPD  Y2, Y3, Y2
	VSUBPD  Y1, Y2, Y1
	VMULPD  Y11, Y1, Y1
	VADDPD  Y1, Y1, Y1
	VSUBPD  Y0, Y1, Y1
	VMULPD  Y13, Y1, Y1
	VMULPD  (R9)(CX*8), Y14, Y2
	VADDPD  Y2, Y1, Y1
	VMOVUPD Y1, (R8)(CX*8)
	ADDQ    $4, CX

more:
	CMPQ CX, DX
	JLT  loop
	VZEROUPPER
	RET
