import { Reg } from './instruction.js';

export enum Mode {
  User = 0x10,
  Fiq = 0x11,
  Irq = 0x12,
  Supervisor = 0x13,
  Abort = 0x17,
  Undefined = 0x1b,
  System = 0x1f,
}

export enum Psr {
  Mode = 0x1f,
  Thumb = 0x20,
  FiqMasked = 0x40,
  IrqMasked = 0x80,
  /** The bits that exist; the rest read as zero. */
  Implemented = -0x0fffff01,
}

/**
 * Where things are in the register file, after r0 to r15 of the present mode. Word 15 is only scratch: during an
 * instruction it holds what that instruction reads as r15.
 */
export enum Slot {
  /** The address of the instruction that is executing, or is next. */
  Pc = 16,
  /** The flags and the T bit, each 0 or 1. */
  N,
  Z,
  C,
  V,
  Thumb,
  /** The I, F and mode bits of the CPSR. */
  Control,
  /** For each bank, r8 to r14 while they are not in use, then its SPSR. */
  Banks,
}

export const BANK_WORDS = 8;
const SPSR = 15;
const BANKED_MODES = [Mode.User, Mode.Fiq, Mode.Irq, Mode.Supervisor, Mode.Abort, Mode.Undefined];
export const REGISTER_FILE_WORDS = Slot.Banks + BANKED_MODES.length * BANK_WORDS;

const USER_BANK = 0;
export const FIQ_BANK = 1;
/** System mode, and the mode numbers that ARM reserves, have the user bank. */
export const BANK_OF_MODE = Uint8Array.from({ length: 32 }, (_, mode) =>
  Math.max(USER_BANK, BANKED_MODES.indexOf(mode)),
);

/** Where `bank` keeps r8 to r14 or its SPSR. */
function home(bank: number, register: number): number {
  const owner = register < Reg.Sp && bank !== FIQ_BANK ? USER_BANK : bank;
  return Slot.Banks + owner * BANK_WORDS + register - 8;
}

/** Where one of r8 to r14 of User mode is kept while another mode has its own. */
export const userSlot = (register: number): number => home(USER_BANK, register);

/** Unused itself. The SPSR of each other bank is `BANK_WORDS` further on. */
export const USER_SPSR_SLOT = home(USER_BANK, SPSR);

/** The 37 registers. `words` is for the engines; the methods give unsigned values. */
export class RegisterFile {
  constructor(readonly words: Int32Array) {}

  get pc(): number {
    return this.words[Slot.Pc] >>> 0;
  }

  set pc(address: number) {
    this.words[Slot.Pc] = address;
  }

  get thumb(): boolean {
    return this.words[Slot.Thumb] !== 0;
  }

  get mode(): Mode {
    return this.words[Slot.Control] & Psr.Mode;
  }

  get cpsr(): number {
    const r = this.words;
    const flags = (r[Slot.N] << 31) | (r[Slot.Z] << 30) | (r[Slot.C] << 29) | (r[Slot.V] << 28);
    return (flags | (r[Slot.Thumb] << 5) | r[Slot.Control]) >>> 0;
  }

  set cpsr(value: number) {
    const r = this.words;
    r[Slot.N] = value >>> 31;
    r[Slot.Z] = (value >>> 30) & 1;
    r[Slot.C] = (value >>> 29) & 1;
    r[Slot.V] = (value >>> 28) & 1;
    r[Slot.Thumb] = (value >>> 5) & 1;
    // The core has no 26-bit modes: bit 4 is always set.
    const control = (value & (Psr.IrqMasked | Psr.FiqMasked | Psr.Mode)) | Mode.User;
    this.switchBank(BANK_OF_MODE[this.mode], BANK_OF_MODE[control & Psr.Mode]);
    r[Slot.Control] = control;
  }

  /** r0 to r14 as `mode` sees them, or for 15 the address of the next instruction. */
  get(register: number, mode: Mode = this.mode): number {
    return this.words[this.locate(register, mode)] >>> 0;
  }

  set(register: number, value: number, mode: Mode = this.mode): void {
    this.words[this.locate(register, mode)] = value;
  }

  hasSpsr(mode: Mode = this.mode): boolean {
    return BANK_OF_MODE[mode] !== USER_BANK;
  }

  /** A mode with no SPSR reads the CPSR instead. */
  getSpsr(mode: Mode = this.mode): number {
    return this.hasSpsr(mode) ? this.words[home(BANK_OF_MODE[mode], SPSR)] >>> 0 : this.cpsr;
  }

  setSpsr(value: number, mode: Mode = this.mode): void {
    if (this.hasSpsr(mode)) this.words[home(BANK_OF_MODE[mode], SPSR)] = value & Psr.Implemented;
  }

  private locate(register: number, mode: Mode): number {
    if (register === Reg.Pc) return Slot.Pc;
    if (register < 8) return register;
    const slot = home(BANK_OF_MODE[mode], register);
    return slot === home(BANK_OF_MODE[this.mode], register) ? register : slot;
  }

  private switchBank(from: number, to: number): void {
    if (from === to) return;
    const r = this.words;
    for (let register = from === FIQ_BANK || to === FIQ_BANK ? 8 : Reg.Sp; register <= Reg.Lr; register++) {
      r[home(from, register)] = r[register];
      r[register] = r[home(to, register)];
    }
  }
}
