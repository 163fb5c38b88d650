import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { ImageError } from '../../image/image.js';
import { MAX_IMAGE_BYTES, parseImage } from '../../image/parse-image.js';
import { SymbolTable } from '../../image/symbols.js';
import { QsDecoder, type QsDecoderOptions, type QsRecord } from '../../qk/qs/decoder.js';
import { filterOf } from '../../qk/qs/filter.js';
import { FLAG } from '../../qk/qs/frames.js';
import { linesOf } from '../../qk/qs/lines.js';
import { nameIn } from '../../qk/symbol-names.js';
import { causeOf, refusing, UserError } from '../errors.js';
import { readLimited } from '../files.js';
import type { TraceArguments } from '../options/tracing.js';
import { guardStdout } from '../stdout-failure.js';

const READ_BYTES = 256 << 10;
/** Decoded at a time: few enough for their records to die young. */
const PIECE_BYTES = 16 << 10;
/** A capture of up to this much may have too few frames to be recognised. */
const SCRAP_BYTES = 1024;

async function* chunksOf(path: string | undefined): AsyncGenerator<Buffer> {
  try {
    yield* path === undefined ? process.stdin : createReadStream(path, { highWaterMark: READ_BYTES });
  } catch (error) {
    const folder = (error as NodeJS.ErrnoException).code === 'EISDIR';
    throw new UserError(`${path ?? 'stdin'}: ${folder ? 'it is a folder, not a file' : causeOf(error)}`);
  }
}

function namesFrom(path: string): QsDecoderOptions['nameOf'] {
  return refusing(ImageError, `${path}: `, () => {
    const { symbols } = parseImage(readLimited(path, MAX_IMAGE_BYTES));
    if (symbols.length === 0) throw new ImageError('--elf needs symbols, and the file has none');
    const table = new SymbolTable(symbols);
    return (address) => nameIn(table, address);
  });
}

async function* recordsIn(path: string | undefined, options: QsDecoderOptions): AsyncGenerator<QsRecord[]> {
  const decoder = new QsDecoder(options);
  const start: Buffer[] = [];
  let length = 0;
  let endsWhole = true;
  for await (const chunk of chunksOf(path)) {
    length += chunk.length;
    endsWhole = chunk.at(-1) === FLAG;
    if (length <= SCRAP_BYTES) start.push(chunk);
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield decoder.push(chunk.subarray(at, at + PIECE_BYTES));
  }
  // Most captures were stopped in the middle of a frame, which is no damage.
  yield decoder.end().filter(({ fields }) => endsWhole || fields.damaged !== 1);
  if (decoder.recognised && !endsWhole) process.stderr.write('The capture ends inside a frame, which is left out.\n');
  if (decoder.recognised || length === 0) return;
  const trusting = new QsDecoder({ ...options, recognised: true });
  const records = length <= SCRAP_BYTES ? [...trusting.push(Buffer.concat(start)), ...trusting.end()] : [];
  if (records.length === 0) {
    throw new UserError(`${path ?? 'stdin'}: no QS frames in it. It must be raw bytes, as from --qs-out or qspy -s`);
  }
  yield records;
}

export async function trace(args: TraceArguments, file: string | undefined): Promise<void> {
  // yargs turns a lone dash into an empty string.
  const path = file === '-' || file === '' ? undefined : file;
  if (file === undefined && process.stdin.isTTY) throw new UserError('name a capture file, or pipe one in');
  const nameOf = args.elf === undefined ? undefined : namesFrom(args.elf);
  const passes = filterOf({
    only: args.only?.flat(),
    except: args.except?.flat(),
    objects: args.object?.flat(),
    signals: args.signal?.flat(),
  });
  let decoded = 0;
  let shown = false;
  let isWritable = true;
  guardStdout(() => (isWritable = false));
  for await (const records of recordsIn(path, { version: args.qpVersion, sizes: args.qsSizes, nameOf })) {
    const lines = linesOf(records.filter(passes), args.format);
    decoded += records.length;
    shown ||= lines.length > 0;
    if (lines && !process.stdout.write(lines)) await once(process.stdout, 'drain').catch(() => {});
    if (!isWritable) return;
  }
  if (!shown) process.stderr.write(decoded ? 'No record passes the filters.\n' : 'The capture has no records.\n');
}
