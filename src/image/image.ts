/** Bytes to be placed in the target's memory. */
export interface Segment {
  /** Where the bytes are stored, which for initialised data is not where the program uses them. */
  address: number;
  bytes: Uint8Array;
}

export interface ImageSymbol {
  name: string;
  /** With the Thumb bit cleared. */
  address: number;
  size: number;
  kind: 'function' | 'object' | 'other';
  thumb: boolean;
  /** True where the name is private to one source file, and so may occur more than once. */
  local?: boolean;
  /** True for a number that belongs to no section, such as an assembler's constant. */
  absolute?: boolean;
}

/** The `.debug_` sections that source lines come from, unread. One that the file lacks is empty. */
export type DebugSections = Record<
  'line' | 'line_str' | 'info' | 'abbrev' | 'str' | 'aranges' | 'str_offsets',
  Uint8Array
>;

/** A firmware file, whatever its format. */
export interface Image {
  /** In the file's order. None is empty. */
  segments: Segment[];
  /** As the file states it: bit 0 is set for Thumb code. */
  entry?: number;
  symbols: ImageSymbol[];
  debug?: DebugSections;
  /** An ELF file itself, which a recording carries for GDB. */
  file?: Uint8Array;
}

/** The file cannot be loaded. The message is one line that names the cause. */
export class ImageError extends Error {
  override readonly name = 'ImageError';
}
