// Ways to wait for ever. Compile with -DWAIT=one_of_them.
#include "kernel.h"

#define WDMOD REGISTER(0xE0000000)
#define WDTC REGISTER(0xE0000004)
#define WDFEED REGISTER(0xE0000008)
#define WDTV REGISTER(0xE000000C)
#define VICIntEnClr REGISTER(0xFFFFF014)
#define U0THR REGISTER(0xE000C000)
#define U0DLL REGISTER(0xE000C000)
#define U0LCR REGISTER(0xE000C00C)
#define U0LSR REGISTER(0xE000C014)
#define IO0PIN REGISTER(0xE0028000)
#define IO0SET REGISTER(0xE0028004)
#define IO0DIR REGISTER(0xE0028008)
#define IO0CLR REGISTER(0xE002800C)
#define PINSEL0 REGISTER(0xE002C000)

void timer_count(void) {
    VPBDIV = 1;
    T0TCR = 1;
    for (;;) {
        uint32_t const start = T0TC;
        while (T0TC - start < CORE_HZ / 1000);
    }
}

KERNEL uint32_t microseconds(void) { return T0TC; }

void timer_call(void) {
    T0PR = 14;
    T0TCR = 1;
    for (uint32_t deadline = 1000;; deadline += 1000) {
        while ((int32_t)(microseconds() - deadline) < 0);
    }
}

void timer_flag(void) {
    T0MR0 = CORE_HZ / 4000;
    T0MCR = 3;
    T0TCR = 1;
    for (;; T0IR = 1) {
        while (!(T0IR & 1));
    }
}

void timer_wrapping(void) {
    T0MR0 = CORE_HZ / 4000;
    T0MCR = 2;
    for (T0TCR = 1;; ticks++) {
        while (T0TC < CORE_HZ / 8000);
        while (T0TC >= CORE_HZ / 8000);
    }
}

static void open_uart(void) {
    PINSEL0 = 5;
    U0LCR = 0x83;
    U0DLL = 8; // 115200 baud
    U0LCR = 3;
}

void uart_send(void) {
    for (open_uart();; U0THR = '.') {
        while (!(U0LSR & 0x20));
    }
}

void uart_receive(void) {
    for (open_uart();; ticks++) {
        for (unsigned patience = 100000; !(U0LSR & 1) && patience; patience--);
    }
}

KERNEL void feed(void) {
    WDFEED = 0xAA;
    WDFEED = 0x55;
}

void uart_feeding(void) {
    WDTC = CORE_HZ / 16;
    WDMOD = 3;
    for (open_uart(); !(U0LSR & 1);) feed();
}

void feeding_masked(void) {
    WDTC = CORE_HZ / 16;
    WDMOD = 3;
    for (start_ticks(1000);;) {
        uint32_t const enabled = VICIntEnable;
        VICIntEnClr = enabled;
        feed();
        VICIntEnable = enabled;
    }
}

void feeding_late(void) {
    WDTC = CORE_HZ / 1600;
    WDMOD = 3;
    for (;;) {
        feed();
        while (WDTV > CORE_HZ / 16000);
    }
}

void toggling(void) {
    for (IO0DIR = 1 << 7;;) IO0PIN ^= 1 << 7;
}

void keypad(void) {
    for (IO0DIR = 15 << 4;;) {
        for (int row = 0; row < 4; row++) {
            IO0SET = 15 << 4;
            IO0CLR = 16 << row;
            if (~IO0PIN & 15 << 20) ticks++;
        }
    }
}

void pin(void) {
    while (IO0PIN & 1 << 20);
}

void pin_to_pin(void) {
    for (IO0DIR = 1 << 7;;) {
        if (IO0PIN & 1 << 20) IO0SET = 1 << 7;
        else IO0CLR = 1 << 7;
    }
}

void busy(void) {
    for (open_uart(); !(U0LSR & 1) && IO0PIN & 1 << 20;) ticks = ticks * 1664525 + 1013904223;
}

void itself(void) {
    start_ticks(100);
    for (;;);
}

void variable(void) {
    for (start_ticks(1000);;) {
        uint32_t const start = ticks;
        while (ticks - start < 10);
    }
}

void counted(void) {
    for (;; ticks++) {
        for (unsigned count = 100000; count; count--) __asm__ volatile("nop");
    }
}

void counted_in_memory(void) {
    for (;; ticks++) {
        for (volatile uint16_t count = 0; count < 50000; count++);
    }
}

void nested(void) {
    for (IO0DIR = 1 << 7;; IO0PIN ^= 1 << 7) {
        for (volatile int outer = 0; outer < 500; outer++)
            for (volatile int inner = 0; inner < 100; inner++);
    }
}

int main(void) {
    WAIT();
    return 1;
}
