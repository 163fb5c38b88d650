import { hex } from '../../sim/hex.js';
import type { MemoryWrite } from '../inputs.js';
import { littleEndian, type Machine } from '../machine.js';
import { CallError } from './errno.js';
import { MAX_NAME_BYTES } from './files.js';

/** More than any memory of the chip holds. */
const MAX_TRANSFER_BYTES = 1 << 19;

const fault = (cause: string): CallError => new CallError('EFAULT', `A semihosting call failed: ${cause}.`);

/** The arguments of the call at pc, and the writes that will answer it. A bad pointer throws `CallError`. */
export class Request {
  readonly operation: number;
  /** r1: for most calls, the address of a block of words. */
  readonly argument: number;
  readonly writes: MemoryWrite[] = [];
  /** Bytes read from memory and stored to it. */
  transferred = 0;

  constructor(readonly machine: Machine) {
    this.operation = machine.cpu.registers.get(0) >>> 0;
    this.argument = machine.cpu.registers.get(1) >>> 0;
  }

  field(index: number): number {
    const word = this.machine.peekNumber((this.argument + 4 * index) >>> 0);
    if (word === undefined) throw fault('r1 does not point to memory');
    return word;
  }

  bytes(address: number, length: number): Uint8Array {
    const bytes = length <= MAX_TRANSFER_BYTES ? this.machine.peek(address, length) : undefined;
    if (bytes?.length !== length) throw fault('its data is not all in memory');
    this.transferred += length;
    return bytes;
  }

  /** Up to the terminating zero. */
  text(address: number): Uint8Array {
    const { memories } = this.machine.chip;
    for (let at = address, memory = memories.at(at); memory; memory = memories.at(at)) {
      const end = memory.bytes.indexOf(0, at - memory.start);
      if (end >= 0) return this.bytes(address, memory.start + end - address);
      at = memory.start + memory.size;
    }
    throw fault('its text does not end within memory');
  }

  /** The file name whose address and length are in these two fields. */
  name(addressField: number, lengthField: number): string {
    const length = this.field(lengthField);
    if (length > MAX_NAME_BYTES) throw new CallError('ENAMETOOLONG');
    // Some firmware counts the terminating zero.
    return new TextDecoder().decode(this.bytes(this.field(addressField), length)).replace(/\0.*/s, '');
  }

  /** A result goes only where the firmware could have stored it itself: never into flash or a register. */
  checkBuffer(address: number, length: number): void {
    const memory = this.machine.chip.memories.at(address);
    if (length === 0 || (memory?.kind === 'sram' && address + length <= memory.start + memory.size)) return;
    if (memory?.kind !== 'flash') throw fault('its buffer is not all in SRAM');
    const sram = hex(this.machine.chip.memories.sram.start);
    throw fault(`its buffer is in flash. The program's data must be linked into SRAM, at ${sram}`);
  }

  store(address: number, bytes: Uint8Array): void {
    this.checkBuffer(address, bytes.length);
    this.transferred += bytes.length;
    if (bytes.length > 0) this.writes.push({ address, bytes });
  }

  storeWords(address: number, words: readonly number[]): void {
    this.store(address, Uint8Array.from(words.flatMap((word) => [...littleEndian(word)])));
  }

  /** Returns the length without the terminating zero. */
  storeText(address: number, room: number, text: string): number {
    const bytes = new TextEncoder().encode(`${text}\0`);
    if (bytes.length > room) {
      throw new CallError('EINVAL', `The firmware has room for ${room} bytes of a text that takes ${bytes.length}.`);
    }
    this.store(address, bytes);
    return bytes.length - 1;
  }
}
