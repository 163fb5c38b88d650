@ Start-up for the workloads: 58.98 MHz from a 14.7456 MHz crystal, the MAM fully on, then main and a semihosting exit.
@ With -DBARE_CORE it touches no peripheral, so that QEMU can run it. -DVERSATILE adds QEMU's board of that name.

    .equ SYSTEM_CONTROL, 0xE01FC000
    .equ MAMCR, 0x00
    .equ MAMTIM, 0x04
    .equ PLLCON, 0x80
    .equ PLLCFG, 0x84
    .equ PLLSTAT, 0x88
    .equ PLLFEED, 0x8C
    .equ PLL_LOCKED, 1 << 10
#ifdef VERSATILE
    .equ SRAM, 0x100000
#else
    .equ SRAM, 0x40000000
#endif
    .global SRAM
    .equ SRAM_END, SRAM + 0x8000
    .equ IRQ_STACK, SRAM + 0x2000
    .equ IRQ_MODE, 0xD2
    .equ SUPERVISOR_MODE_UNMASKED, 0x53
    .equ EXIT_WITH_STATUS, 0x20
    .equ APPLICATION_EXIT, 0x20026

    .macro put register, value
    mov r1, #\value
    str r1, [r0, #\register]
    .endm

    .macro set_pll control
    put PLLCON, \control
    put PLLFEED, 0xAA
    put PLLFEED, 0x55
    .endm

    .section .start, "ax"
    .arm
    .global _start
_start:
    b reset
    .rept 5
    b .
    .endr
#ifdef VERSATILE
    b tick
#else
    ldr pc, [pc, #-0xFF0] @ VICVectAddr
#endif
    .rept 9 @ FIQ, and the rest of what MEMMAP can hide
    b .
    .endr

    .global enable_interrupts
    .type enable_interrupts, %function
enable_interrupts:
    mov r0, lr
    msr cpsr_c, #IRQ_MODE
    ldr sp, =IRQ_STACK
    msr cpsr_c, #SUPERVISOR_MODE_UNMASKED
    bx r0

reset:
#ifndef BARE_CORE
    ldr r0, =SYSTEM_CONTROL
    put MAMTIM, 3
    put MAMCR, 2
    put PLLCFG, 0x23 @ M = 4, P = 2
    set_pll 1
1:  ldr r1, [r0, #PLLSTAT]
    tst r1, #PLL_LOCKED
    beq 1b
    set_pll 3
#endif

    ldr sp, =SRAM_END
    ldr r0, =main
    mov lr, pc
    bx r0

    mov r1, r0
    ldr r0, =APPLICATION_EXIT
    push {r0, r1}
    mov r1, sp
    mov r0, #EXIT_WITH_STATUS
    swi 0x123456
