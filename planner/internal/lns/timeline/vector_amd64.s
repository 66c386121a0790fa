//go:build !purego

#include "textflag.h"

// Each routine walks its rows eight days at a time. CX is the size of a row in bytes.

#define NEED_AVX2(fallback) \
	CMPB ·useAVX2(SB), $0 \
	JNE  2(PC)            \
	JMP  fallback(SB)

#define BROADCAST_AX(x, y) \
	VMOVD        AX, x \
	VPBROADCASTD x, y

// The folds leave their result in the lowest lane of x and overwrite X14.
#define FOLD32(op, y, x) \
	VEXTRACTI128 $1, y, X14    \
	op           X14, x, x     \
	VPSHUFD      $0x4e, x, X14 \
	op           X14, x, x     \
	VPSHUFD      $0xb1, x, X14 \
	op           X14, x, x

#define SUM64(y, x) \
	VEXTRACTI128 $1, y, X14    \
	VPADDQ       X14, x, x     \
	VPSHUFD      $0x4e, x, X14 \
	VPADDQ       X14, x, x

// ADD_PRODUCTS adds units times prices to the 64-bit lanes of Y0, and overwrites units.
#define ADD_PRODUCTS(units, prices) \
	VMOVDQU prices, Y6        \
	VPMULDQ Y6, units, Y7     \
	VPSRLQ  $32, Y6, Y6       \
	VPSRLQ  $32, units, units \
	VPMULDQ Y6, units, units  \
	VPADDQ  Y7, units, units  \
	VPADDQ  units, Y0, Y0

// Y13 starts at Endless-1, the longest gap that is reported.
#define LONGEST_GAP \
	MOVL $0x7ffffffe, AX \
	BROADCAST_AX(X13, Y13)

TEXT ·Deliver(SB), NOSPLIT, $0-76
	NEED_AVX2(·deliverPortable)
	MOVQ customer_base+0(FP), DI
	MOVQ nights_base+24(FP), SI
	MOVQ nights_len+32(FP), CX
	MOVQ mornings_base+48(FP), DX
	MOVL quantity+72(FP), AX
	BROADCAST_AX(X0, Y0)
	SHLQ $2, CX
	LEAQ (DI)(CX*1), R8
	XORL BX, BX

loop:
	VPAND   (DX)(BX*1), Y0, Y1
	VPAND   (SI)(BX*1), Y0, Y2
	VMOVDQU (DI)(BX*1), Y3
	VMOVDQU (R8)(BX*1), Y4
	VPSUBD  Y1, Y3, Y3
	VPSUBD  Y2, Y4, Y4
	VMOVDQU Y3, (DI)(BX*1)
	VMOVDQU Y4, (R8)(BX*1)
	ADDQ    $32, BX
	CMPQ    BX, CX
	JB      loop
	VZEROUPPER
	RET

TEXT ·Survey(SB), NOSPLIT, $0-80
	NEED_AVX2(·surveyPortable)
	MOVQ     customer_base+0(FP), DI
	MOVQ     nights_base+24(FP), SI
	MOVQ     nights_len+32(FP), CX
	MOVQ     outlook_base+48(FP), DX
	SHLQ     $2, CX
	LEAQ     (DI)(CX*1), R8
	LEAQ     (DX)(CX*1), R9
	VPXOR    Y0, Y0, Y0    // excess
	VPXOR    Y1, Y1, Y1    // demand lost before this vector
	VPXOR    Y8, Y8, Y8
	VPCMPEQD Y9, Y9, Y9
	VPSRLD   $29, Y9, Y10  // index of the last lane
	VPSRLD   $1, Y9, Y9    // Endless
	XORL     BX, BX

loop:
	// The running maximum of the deficit: within each half, across the halves, then across vectors.
	VPMAXSD    (DI)(BX*1), Y8, Y2
	VPSLLDQ    $4, Y2, Y3
	VPMAXSD    Y3, Y2, Y2
	VPSLLDQ    $8, Y2, Y3
	VPMAXSD    Y3, Y2, Y2
	VPSHUFD    $0xff, Y2, Y3
	VPERM2I128 $0x08, Y3, Y3, Y3
	VPMAXSD    Y3, Y2, Y2
	VPERMD     Y2, Y10, Y3
	VPMAXSD    Y1, Y2, Y2
	VPMAXSD    Y3, Y1, Y1
	VMOVDQU    Y2, (R9)(BX*1)

	VMOVDQU  (R8)(BX*1), Y4
	VPMAXSD  Y4, Y2, Y2
	VPSUBD   Y4, Y2, Y4
	VPSRLQ   $32, Y4, Y5
	VPBLENDD $0xaa, Y8, Y4, Y4
	VPADDQ   Y4, Y5, Y5
	VPADDQ   Y5, Y0, Y0
	VMOVDQU  (SI)(BX*1), Y6
	VPANDN   Y9, Y6, Y6
	VPOR     Y6, Y2, Y2
	VMOVDQU  Y2, (DX)(BX*1)
	ADDQ     $32, BX
	CMPQ     BX, CX
	JB       loop
	SUM64(Y0, X0)
	VMOVQ    X0, excess+72(FP)
	VZEROUPPER
	RET

// A negative gap is huge when read as unsigned, so an unsigned minimum finds the nearest band ahead.
TEXT ·ExcessStep(SB), NOSPLIT, $0-40
	NEED_AVX2(·excessStepPortable)
	MOVQ  outlook_base+0(FP), DI
	MOVQ  outlook_len+8(FP), CX
	MOVL  delivered+24(FP), AX
	INCL  AX
	BROADCAST_AX(X1, Y1)
	LONGEST_GAP
	SHLQ  $1, CX
	XORL  BX, BX
	XORL  DX, DX

loop:
	VMOVDQU   (DI)(BX*1), Y2
	VPSUBD    Y1, Y2, Y2
	VMOVMSKPS Y2, AX
	POPCNTL   AX, AX
	ADDL      AX, DX
	VPMINUD   Y2, Y13, Y13
	ADDQ      $32, BX
	CMPQ      BX, CX
	JB        loop
	FOLD32(VPMINUD, Y13, X13)
	VMOVD     X13, AX
	INCL      AX
	MOVL      DX, nights+32(FP)
	MOVL      AX, run+36(FP)
	VZEROUPPER
	RET

TEXT ·Withdraw(SB), NOSPLIT, $0-52
	NEED_AVX2(·withdrawPortable)
	MOVQ depot_base+0(FP), DI
	MOVQ nights_base+24(FP), SI
	MOVQ nights_len+32(FP), CX
	MOVL quantity+48(FP), AX
	BROADCAST_AX(X0, Y0)
	SHLQ $2, CX
	XORL BX, BX

loop:
	VPAND   (SI)(BX*1), Y0, Y1
	VMOVDQU (DI)(BX*1), Y2
	VPSUBD  Y1, Y2, Y2
	VMOVDQU Y2, (DI)(BX*1)
	ADDQ    $32, BX
	CMPQ    BX, CX
	JB      loop
	VZEROUPPER
	RET

TEXT ·DepotStep(SB), NOSPLIT, $0-65
	NEED_AVX2(·depotStepPortable)
	MOVQ     depot_base+0(FP), DI
	MOVQ     nights_base+24(FP), SI
	MOVQ     nights_len+32(FP), CX
	MOVL     taken+48(FP), AX
	INCL     AX
	BROADCAST_AX(X1, Y1)
	LONGEST_GAP
	SHLQ     $2, CX
	LEAQ     (CX)(CX*2), R8
	LEAQ     (DI)(CX*1), R9
	VPXOR    Y0, Y0, Y0    // saving
	VPXOR    Y8, Y8, Y8    // sign bits of overdrawn nights
	VPCMPEQD Y9, Y9, Y9

loop:
	VMOVDQU   (SI), Y6
	VMOVDQU   (DI), Y2
	VPSUBD    Y1, Y2, Y2          // left
	VPSUBD    (DI)(CX*1), Y2, Y3  // above the limit
	VMOVDQU   (DI)(CX*4), Y4
	VBLENDVPS Y3, (DI)(R8*1), Y4, Y4
	VBLENDVPS Y2, (DI)(CX*2), Y4, Y4
	VPAND     Y6, Y4, Y4
	VPADDD    Y4, Y0, Y0
	VPAND     Y6, Y2, Y5
	VPOR      Y5, Y8, Y8
	VPMINUD   Y3, Y2, Y2
	VPXOR     Y9, Y6, Y6
	VPOR      Y6, Y2, Y2
	VPMINUD   Y2, Y13, Y13
	ADDQ      $32, SI
	ADDQ      $32, DI
	CMPQ      DI, R9
	JB        loop
	FOLD32(VPADDD, Y0, X0)
	FOLD32(VPMINUD, Y13, X13)
	VMOVD     X0, AX
	MOVL      AX, saving+56(FP)
	VMOVD     X13, AX
	INCL      AX
	MOVL      AX, run+60(FP)
	VMOVMSKPS Y8, AX
	TESTL     AX, AX
	SETNE     overdrawn+64(FP)
	VZEROUPPER
	RET

TEXT ·DepotCost(SB), NOSPLIT, $0-32
	NEED_AVX2(·depotCostPortable)
	MOVQ  depot_base+0(FP), DI
	MOVQ  depot_len+8(FP), CX
	IMULQ $52429, CX      // with the shift, a division by the five rows
	SHRQ  $18, CX
	SHLQ  $2, CX
	LEAQ  (CX)(CX*2), R8
	LEAQ  (DI)(CX*1), R9
	VPXOR Y0, Y0, Y0
	VPXOR Y8, Y8, Y8

loop:
	VMOVDQU (DI), Y1
	VPMAXSD Y8, Y1, Y2
	VPSUBD  Y2, Y1, Y1          // overdrawn
	VPMINSD (DI)(CX*1), Y2, Y3  // stored
	VPSUBD  Y3, Y2, Y2          // in excess
	ADD_PRODUCTS(Y1, (DI)(CX*2))
	ADD_PRODUCTS(Y3, (DI)(R8*1))
	ADD_PRODUCTS(Y2, (DI)(CX*4))
	ADDQ    $32, DI
	CMPQ    DI, R9
	JB      loop
	SUM64(Y0, X0)
	VMOVQ   X0, cost+24(FP)
	VZEROUPPER
	RET

// DI walks the breakpoints' rows of levels, R8 is at their prices, and R9 is their end.
TEXT ·BreakpointCost(SB), NOSPLIT, $0-80
	NEED_AVX2(·breakpointCostPortable)
	MOVQ  floor_base+0(FP), SI
	MOVQ  floor_len+8(FP), CX
	MOVQ  room_base+24(FP), DX
	MOVQ  b_base+48(FP), DI
	MOVQ  b_len+56(FP), R9
	SHLQ  $2, CX
	LEAQ  (DI)(R9*4), R9
	VPXOR Y0, Y0, Y0

breakpoint:
	LEAQ (DI)(CX*1), R8
	XORL BX, BX

loop:
	VMOVDQU (DX)(BX*1), Y1
	VPADDD  (DI)(BX*1), Y1, Y1
	VPMAXSD (SI)(BX*1), Y1, Y2
	VPSUBD  Y1, Y2, Y2
	ADD_PRODUCTS(Y2, (R8)(BX*1))
	ADDQ    $32, BX
	CMPQ    BX, CX
	JB      loop
	LEAQ    (R8)(CX*1), DI
	CMPQ    DI, R9
	JB      breakpoint
	SUM64(Y0, X0)
	VMOVQ   X0, cost+72(FP)
	VZEROUPPER
	RET

TEXT ·BreakpointStep(SB), NOSPLIT, $0-112
	NEED_AVX2(·breakpointStepPortable)
	MOVQ     floor_base+0(FP), SI
	MOVQ     floor_len+8(FP), CX
	MOVQ     room_base+24(FP), DX
	MOVQ     b_base+48(FP), DI
	MOVQ     b_len+56(FP), R9
	MOVQ     nights_base+72(FP), R10
	MOVL     units+96(FP), AX
	INCL     AX
	BROADCAST_AX(X1, Y1)
	LONGEST_GAP
	SHLQ     $2, CX
	LEAQ     (DI)(R9*4), R9
	VPXOR    Y0, Y0, Y0
	VPCMPEQD Y9, Y9, Y9

breakpoint:
	LEAQ (DI)(CX*1), R8
	XORL BX, BX

loop:
	VMOVDQU (R10)(BX*1), Y6
	VMOVDQU (DX)(BX*1), Y2
	VPADDD  (DI)(BX*1), Y2, Y2
	VPMAXSD (SI)(BX*1), Y2, Y2
	VPSUBD  Y1, Y2, Y2
	VPSRAD  $31, Y2, Y3
	VPAND   (R8)(BX*1), Y6, Y4
	VPAND   Y3, Y4, Y4
	VPADDD  Y4, Y0, Y0
	VPXOR   Y9, Y6, Y6
	VPOR    Y6, Y2, Y2
	VPMINUD Y2, Y13, Y13
	ADDQ    $32, BX
	CMPQ    BX, CX
	JB      loop
	LEAQ    (R8)(CX*1), DI
	CMPQ    DI, R9
	JB      breakpoint
	FOLD32(VPADDD, Y0, X0)
	FOLD32(VPMINUD, Y13, X13)
	VMOVD   X0, AX
	MOVL    AX, price+104(FP)
	VMOVD   X13, AX
	INCL    AX
	MOVL    AX, run+108(FP)
	VZEROUPPER
	RET
