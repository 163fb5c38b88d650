/**
 * A linker that discards a function leaves its lines behind, at address 0. On this chip real code lies there too, so
 * at most one of the sequences that begin at 0 is true.
 */
import type { Image } from '../image.js';
import { ADDRESS_SPACE } from '../limits.js';
import type { Sequence } from './line-program.js';

const ASSEMBLY = /\.(s|sx|asm|s79)$/i;

const wordAligned = (address: number): number => Math.ceil(address / 4) * 4;
const isAssembly = ({ spans }: Sequence): boolean => ASSEMBLY.test(spans[0].file);

function trueOneAtZero(rivals: Sequence[], room: number, { segments, symbols }: Image): Sequence[] {
  if (!segments.some(({ address }) => address === 0)) return [];
  const edges = new Set([room]);
  for (const { address, bytes } of segments) edges.add(wordAligned(address + bytes.length));
  for (const { address, size, absolute } of symbols) if (!absolute) edges.add(wordAligned(address + size));
  // Compiled code has a symbol with a size. Without one, the code at 0 was written in assembly.
  const first = symbols.find(({ address, kind, size }) => address === 0 && kind === 'function' && size > 0);
  const fitting = rivals.filter(
    (rival) => rival.end <= room && (first ? wordAligned(rival.end) >= first.size : isAssembly(rival)),
  );
  const sure = fitting.filter(({ end }) => edges.has(wordAligned(end)));
  const likely = sure.length > 0 || rivals.length > 1 ? sure : fitting;
  return likely.sort((a, b) => b.end - a.end || +isAssembly(b) - +isAssembly(a)).slice(0, 1);
}

/** `unread` is where the code of any other sequences begins. */
export function withoutDiscarded(sequences: Sequence[], image: Image, unread = Infinity): Sequence[] {
  // LLVM's linker moves what it discards to the end of the address space instead.
  const others = sequences.filter(({ start, end }) => start > 0 && end < ADDRESS_SPACE - 2);
  const rivals = sequences.filter(({ start }) => start === 0);
  const room = others.reduce((lowest, { start }) => Math.min(lowest, start), unread);
  return [...trueOneAtZero(rivals, room, image), ...others];
}
