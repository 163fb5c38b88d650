// A log that goes line by line to the semihosting console.
#include <stdio.h>

#include "kernel.h"

enum { SYS_WRITE0 = 4 };

KERNEL void print(char const *text) {
    register int operation __asm__("r0") = SYS_WRITE0;
    register char const *argument __asm__("r1") = text;
#ifdef __thumb__
    __asm__ volatile("swi 0xAB" : "+r"(operation) : "r"(argument) : "lr", "memory");
#else
    __asm__ volatile("swi 0x123456" : "+r"(operation) : "r"(argument) : "lr", "memory");
#endif
}

int main(void) {
    char line[40];
    for (unsigned round = 0; round < ROUNDS; round++) {
        siprintf(line, "sample %u is %x\n", round, round * 7);
        print(line);
    }
    return 0;
}
