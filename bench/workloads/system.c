// What a kernel or a packet parser has and compilers seldom write: a lock, the user bank, unaligned loads. ARM only.
#include "kernel.h"

static uint32_t lock, context[15], packet[8];
static volatile uint32_t sum;

KERNEL uint32_t checksum(char const *bytes) {
    uint32_t total = 0;
    for (int at = 0; at < 28; at += 2) total += *(uint32_t const volatile *)(bytes + at) & 0xFFFF;
    return total;
}

int main(void) {
    for (unsigned round = 0; round < ROUNDS; round++) {
        uint32_t was_locked;
        __asm__ volatile("swp %0, %1, [%2]" : "=&r"(was_locked) : "r"(1), "r"(&lock) : "memory");
        if (was_locked) return 1;
        __asm__ volatile("stm %0, {r0-lr}^; nop; ldm %0, {r0-lr}^; nop" : : "r"(context) : "memory");
        packet[round & 7] = round;
        sum += checksum((char const *)packet);
        lock = 0;
    }
    return 0;
}
