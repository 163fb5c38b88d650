// What the workloads share. Each `main` returns 0 if every result was right.
#include <stdbool.h>
#include <stdint.h>

// Keeps a kernel a real call, which the compiler cannot work out or hoist.
#define KERNEL static __attribute__((noipa))

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define T0IR REGISTER(0xE0004000)
#define T0TCR REGISTER(0xE0004004)
#define T0TC REGISTER(0xE0004008)
#define T0PR REGISTER(0xE000400C)
#define T0MCR REGISTER(0xE0004014)
#define T0MR0 REGISTER(0xE0004018)
#define VPBDIV REGISTER(0xE01FC100)
#define VICIntEnable REGISTER(0xFFFFF010)
#define VICVectAddr REGISTER(0xFFFFF030)
#define VICVectAddr0 REGISTER(0xFFFFF100)
#define VICVectCntl0 REGISTER(0xFFFFF200)

enum { CORE_HZ = 58982400 };

// In start.S.
void enable_interrupts(void);

static volatile uint32_t ticks;

#ifdef VERSATILE

// QEMU's Versatile board has the same VIC elsewhere, and an SP804 timer that counts microseconds.
#undef VICIntEnable
#undef VICVectAddr
#define VICIntEnable REGISTER(0x10140010)
#define VICVectAddr REGISTER(0x10140030)
#define TimerLoad REGISTER(0x101E2000)
#define TimerControl REGISTER(0x101E2008)
#define TimerIntClr REGISTER(0x101E200C)

__attribute__((interrupt("IRQ"), target("arm"))) void tick(void) {
    VICVectAddr;
    ticks++;
    TimerIntClr = 1;
    VICVectAddr = 0;
}

static inline void start_ticks(unsigned hertz) {
    TimerLoad = 1000000 / hertz;
    TimerControl = 0xE2; // running, periodic, interrupting, 32 bits
    VICIntEnable = 1 << 4;
    enable_interrupts();
}

#else

static __attribute__((interrupt("IRQ"), target("arm"), unused)) void tick(void) {
    ticks++;
    T0IR = 1;
    VICVectAddr = 0;
}

static inline void start_ticks(unsigned hertz) {
    VPBDIV = 1;
    T0MR0 = CORE_HZ / hertz - 1;
    T0MCR = 3;
    T0TCR = 1;
    VICVectAddr0 = (uint32_t)tick;
    VICVectCntl0 = 0x20 | 4;
    VICIntEnable = 1 << 4;
    enable_interrupts();
}

#endif
