import { withoutDiscarded } from './dwarf/discarded.js';
import { type LineSpan, readSequences } from './dwarf/line-program.js';
import { type Bystanders, bystandersOf } from './dwarf/ranges.js';
import type { Image } from './image.js';
import { countUpTo } from './search.js';
import type { SymbolTable } from './symbols.js';

export type { LineSpan };

export interface SourceLine {
  /** With forward slashes. It is absolute if the compiler recorded its folder. */
  file: string;
  line: number;
}

/** As much as the image tells of an address. */
export interface Place extends Partial<SourceLine> {
  function?: string;
}

/** So many questions read only the units that they need. That is all that a run with a finding or two asks. */
const FEW_QUESTIONS = 4;

function readSpans(image: Image | undefined, bystanders?: Bystanders): LineSpan[] {
  if (!image?.debug) return [];
  return withoutDiscarded(readSequences(image.debug, bystanders?.units), image, bystanders?.lowest)
    .flatMap(({ spans }) => spans)
    .sort((a, b) => a.start - b.start || a.end - b.end);
}

/** An image's source lines. They are read when asked for, and an image without any answers none. */
export class LineTable {
  #spans: LineSpan[] | undefined;
  #questions = 0;

  constructor(private readonly image: Image | undefined) {}

  /** By address. */
  get spans(): readonly LineSpan[] {
    this.#spans ??= readSpans(this.image);
    return this.#spans;
  }

  at(address: number): SourceLine | undefined {
    const spans = this.spansFor(address);
    const span = spans[countUpTo(spans, address, ({ start }) => start) - 1];
    return span && address < span.end ? { file: span.file, line: span.line } : undefined;
  }

  private spansFor(address: number): readonly LineSpan[] {
    const ranges = this.#spans || this.#questions++ >= FEW_QUESTIONS ? undefined : this.image?.debug?.aranges;
    const bystanders = ranges && bystandersOf(address, ranges);
    return bystanders ? readSpans(this.image, bystanders) : this.spans;
  }
}

export function placeOf(address: number, symbols: SymbolTable, lines: LineTable): Place {
  const name = symbols.functionAt(address)?.name;
  return { ...(name === undefined ? {} : { function: name }), ...lines.at(address) };
}
