import type { Outlook } from '../sim/registers.js';

/** Bytes in one access. */
export type Width = 1 | 2 | 4;

export const widthMask = (width: number): number => -1 >>> (32 - 8 * width);

/** Extra cycles for each kind of access. None depends on history, so all are known when code is translated. */
export interface WaitStates {
  /** Any fetch in a straight line. */
  sequential: number;
  /** On top of that, for an ARM instruction at the start of a 16-byte line. */
  lineStart: number;
  /** The first fetch after a jump. */
  jump: number;
  /** The first fetch after a near branch, whose target a fetch buffer is likely to hold. */
  nearBranch: number;
  data: number;
}

export const NO_WAITS: Readonly<WaitStates> = { sequential: 0, lineStart: 0, jump: 0, nearBranch: 0, data: 0 };

/** Plain memory that the CPU reaches without asking the bus. */
export interface MemoryWindow {
  /** The first address, as a signed word. */
  readonly start: number;
  readonly size: number;
  /** Where the first byte is in the simulation's linear memory. */
  readonly offset: number;
  readonly waits: Readonly<WaitStates>;
}

export const contains = (window: MemoryWindow, address: number): boolean =>
  (address - window.start) >>> 0 < window.size;

/** What the register at an address holds. */
export interface Held {
  register: number;
  value: number;
}

/**
 * All that the CPU knows of the chip. Addresses are signed words, aligned to the width.
 * A bus that changes a window or its wait states must replace `rom` and end the slice.
 */
export interface Bus {
  /** Read and written directly, with no wait states. */
  readonly ram: MemoryWindow;
  /** Read directly. */
  readonly rom: MemoryWindow;
  /** The memory that holds the code at `address`. Undefined is a prefetch abort. */
  codeWindow(address: number): MemoryWindow | undefined;
  /** Undefined is a data abort. */
  read(address: number, width: Width): number | undefined;
  /** False is a data abort. */
  write(address: number, width: Width, value: number): boolean;
  /** The wait states of one `read` or `write`. */
  dataWaits(address: number): number;
  /** How a register will read from now on. Where there is no outlook, a loop that polls it is never skipped. */
  outlook?(address: number): Outlook | undefined;
  /** Whether storing a whole word would change nothing, until an event or another store. */
  ignores?(address: number, word: number): boolean;
  /** As the members of `Register`. */
  renews?(address: number, value: number): boolean;
  skipped?(address: number, value: number, times: number): void;
  /** If storing a whole word would change one register and nothing else, that register as it is now. */
  changesOnly?(address: number, word: number): Held | undefined;
  /** Whether a store to a register is sure to leave every counter running as it was. */
  leavesCounters?(address: number): boolean;
}
