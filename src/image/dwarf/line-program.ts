import type { DebugSections } from '../image.js';
import { Budget } from './budget.js';
import { Cursor, unlessDamaged } from './cursor.js';
import { LineHeader } from './line-header.js';
import { compilationFolders } from './units.js';

/** The code of one line, from `start` up to `end`. It is empty where the optimiser left a statement no code. */
export interface LineSpan {
  start: number;
  end: number;
  file: string;
  line: number;
  /** Whether a statement begins here, rather than a piece of one that was moved. */
  statement: boolean;
}

/** A run of code without gaps, usually one section of an object file. */
export interface Sequence {
  start: number;
  end: number;
  spans: LineSpan[];
}

enum Standard {
  Extended,
  Copy,
  AdvancePc,
  AdvanceLine,
  SetFile,
  NegateStatement = 6,
  ConstAddPc = 8,
  FixedAdvancePc,
}

enum Extended {
  EndSequence = 1,
  SetAddress,
  DefineFile,
}

function runSequence(program: Cursor, header: LineHeader, budget: Budget): Sequence | undefined {
  const { instructionBytes, lineBase, lineRange, opcodeBase } = header;
  const spans: LineSpan[] = [];
  let [address, file, line, statement] = [0, 1, 1, header.startsAsStatement];
  const addRow = (): void => {
    budget.spend();
    spans.push({ start: address, end: address, file: header.files[file] ?? '', line, statement });
  };
  const advanceBy = (opcode: number): void => {
    address += Math.floor((opcode - opcodeBase) / lineRange) * instructionBytes;
  };
  while (!program.done) {
    const opcode = program.byte();
    if (opcode === Standard.Extended) {
      budget.spend();
      // armcc pads a program with zeros.
      const length = program.done ? 0 : program.leb();
      if (length === 0) continue;
      const operands = program.part(length);
      const extended = operands.byte();
      if (extended === Extended.SetAddress) address = operands.number(4);
      else if (extended === Extended.DefineFile) header.defineFile(operands);
      else if (extended === Extended.EndSequence) return closeSequence(spans, address);
    } else if (opcode >= opcodeBase) {
      advanceBy(opcode);
      line += lineBase + ((opcode - opcodeBase) % lineRange);
      addRow();
    } else if (opcode === Standard.Copy) addRow();
    else if (opcode === Standard.AdvancePc) address += program.leb() * instructionBytes;
    else if (opcode === Standard.AdvanceLine) line += program.leb(true);
    else if (opcode === Standard.SetFile) file = program.leb();
    else if (opcode === Standard.NegateStatement) statement = !statement;
    else if (opcode === Standard.ConstAddPc) advanceBy(255);
    else if (opcode === Standard.FixedAdvancePc) address += program.number(2);
    else for (let count = header.operandCounts[opcode]; count > 0; count--) program.leb();
  }
  return undefined;
}

function closeSequence(rows: LineSpan[], end: number): Sequence {
  // Some compilers set bit 0 for Thumb code, and some step back within a sequence.
  for (const row of rows) row.start -= row.start % 2;
  rows.sort((a, b) => a.start - b.start);
  for (const [index, row] of rows.entries()) row.end = Math.min(rows[index + 1]?.start ?? end, end - (end % 2));
  // Line 0 is code that belongs to no line.
  const spans = rows.filter(({ start, file, line }) => start < end && file !== '' && line > 0);
  return { start: rows[0]?.start ?? end, end, spans };
}

/** Every sequence of `.debug_line` that can be read; or with `skipped`, those of the other units of `.debug_info`. */
export function readSequences(sections: DebugSections, skipped?: ReadonlySet<number>): Sequence[] {
  const folders = compilationFolders(sections, skipped);
  const sequences: Sequence[] = [];
  const budget = new Budget();
  /** Returns where the unit ends. */
  const readUnit = (offset: number): number => {
    const cursor = new Cursor(sections.line, offset);
    const { body, offsetBytes } = cursor.unit();
    const intact = unlessDamaged(() => {
      if (body.done || (skipped && !folders.has(offset))) return true;
      const header = new LineHeader(body, { sections, offsetBytes }, folders.get(offset) ?? '', budget);
      while (!body.done) {
        const sequence = runSequence(body, header, budget);
        if (sequence?.spans.length) sequences.push(sequence);
      }
      return true;
    });
    if (!intact) budget.spendOnDamage();
    return cursor.at;
  };
  // Units follow one another. Past padding or damage, `.debug_info` says where the next one is.
  const known = [...folders.keys()].sort((a, b) => b - a);
  unlessDamaged(() => {
    for (let offset = 0; offset < sections.line.length; ) {
      budget.spend();
      while ((known.at(-1) ?? Infinity) <= offset) known.pop();
      const next = known.at(-1) ?? Infinity;
      const end = unlessDamaged(() => readUnit(offset)) ?? Infinity;
      if (end > next) budget.spend(Math.min(end - offset, sections.line.length) >> 4);
      offset = Math.min(end, next);
    }
  });
  return sequences;
}
