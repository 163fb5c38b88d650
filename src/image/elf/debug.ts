import type { DebugSections } from '../image.js';
import type { ElfFile } from './file.js';

const SHF_COMPRESSED = 0x800;

/** Copies of the sections that source lines come from, or undefined if there are no lines. */
export function readDebugSections(elf: ElfFile): DebugSections | undefined {
  const copy = (name: keyof DebugSections): Uint8Array => {
    const section = elf.sectionNamed(`.debug_${name}`);
    return new Uint8Array((section && !(section.flags & SHF_COMPRESSED) && elf.contents(section)) || []);
  };
  const line = copy('line');
  if (line.length === 0) return undefined;
  return {
    line,
    line_str: copy('line_str'),
    info: copy('info'),
    abbrev: copy('abbrev'),
    aranges: copy('aranges'),
    str: copy('str'),
    str_offsets: copy('str_offsets'),
  };
}
