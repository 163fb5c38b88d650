import { expect, it } from 'vitest';
import { OutputBatch } from '../../src/cli/output-batch.js';

it('joins pieces of any size in their order, and holds back less than 64 KB', () => {
  const written: Uint8Array[] = [];
  const batch = new OutputBatch((bytes) => written.push(bytes));
  const pieces = ['é', ...[1, 65_533, 1, 0, 70_000, 3, 65_536, 2].map((length, index) => Buffer.alloc(length, index))];
  for (const piece of pieces) batch.add(piece);
  expect(written.map(({ length }) => length)).toEqual([65_536, 1, 70_000, 3, 65_536]);
  batch.flush();
  batch.flush();
  expect(written.length).toBe(6);
  expect(Buffer.concat(written).equals(Buffer.concat(pieces.map((piece) => Buffer.from(piece))))).toBe(true);
});
