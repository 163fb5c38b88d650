/** `.debug_aranges` lists the code of each unit, so that a question about one address need not read them all. */
import { Cursor, unlessDamaged } from './cursor.js';

const ADDRESS_BYTES = 4;

export interface Bystanders {
  /** The offsets in `.debug_info` of the units that have no bearing on the address. */
  units: Set<number>;
  /** The lowest address above 0 at which any unit has code. */
  lowest: number;
}

interface Range {
  unit: number;
  start: number;
  end: number;
}

function readRanges(section: Uint8Array): Range[] {
  const ranges: Range[] = [];
  for (const cursor = new Cursor(section); !cursor.done; ) {
    const { body, offsetBytes } = cursor.unit();
    body.number(2); // The version.
    const unit = body.number(offsetBytes);
    if (offsetBytes !== 4 || body.number(2) !== ADDRESS_BYTES) continue;
    body.number(4); // Padding.
    while (!body.done) {
      const start = body.number(ADDRESS_BYTES);
      const length = body.number(ADDRESS_BYTES);
      if (length > 0) ranges.push({ unit, start, end: start + length });
    }
  }
  return ranges;
}

/** Undefined if the section is absent or damaged. */
export function bystandersOf(address: number, section: Uint8Array): Bystanders | undefined {
  const ranges = unlessDamaged(() => readRanges(section));
  if (!ranges?.length) return undefined;
  const lowest = ranges.reduce((least, { start }) => (start > 0 ? Math.min(least, start) : least), Infinity);
  const units = new Set(ranges.map(({ unit }) => unit));
  for (const { unit, start, end } of ranges) {
    // All that begins at 0 competes for the room below `lowest`: see discarded.ts.
    if (start === 0 ? address < lowest : start <= address + 1 && address < end) units.delete(unit);
  }
  return { units, lowest };
}
