/* Link with --defsym=CODE=0 for flash, or --defsym=CODE=0x40000000 for SRAM. Data is loaded in place, in cleared SRAM. */
ENTRY(_start)

SECTIONS {
    .text CODE : { *(.start) *(.text*) *(.rodata*) *(.glue_7*) *(.v4_bx) }
    . = SRAM + 0x2000;
    .data : { *(.data*) }
    .bss (NOLOAD) : { *(.bss*) *(COMMON) }
    end = .;
    /DISCARD/ : { *(.ARM.exidx*) }
}
