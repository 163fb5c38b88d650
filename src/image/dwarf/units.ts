/** The one thing that lines need from `.debug_info`: the folder in which each unit was compiled. */
import type { DebugSections } from '../image.js';
import { Budget } from './budget.js';
import { Cursor, DwarfError, unlessDamaged } from './cursor.js';
import { FORM_IMPLICIT_CONST, readForm, type UnitContext, type Value } from './forms.js';

const AT_STMT_LIST = 0x10;
const AT_COMP_DIR = 0x1b;
const AT_STR_OFFSETS_BASE = 0x72;

function findAbbreviation(table: Cursor, wanted: number, budget: Budget): [attribute: number, form: number][] {
  for (let code = table.leb(); code !== 0; code = table.leb()) {
    table.leb(); // The tag.
    table.byte(); // Whether it has children.
    const attributes: [number, number][] = [];
    for (;;) {
      budget.spend();
      const [attribute, form] = [table.leb(), table.leb()];
      if (attribute === 0 && form === 0) break;
      if (form === FORM_IMPLICIT_CONST) table.leb();
      attributes.push([attribute, form]);
    }
    if (code === wanted) return attributes;
  }
  throw new DwarfError();
}

function readRoot(body: Cursor, unit: UnitContext, budget: Budget): [lines: Value, folder: string] {
  const { sections, offsetBytes } = unit;
  const version = body.number(2);
  // The address size comes after the offset, and from version 5 before it, with the unit's type.
  if (version >= 5) body.part(2);
  const table = new Cursor(sections.abbrev, body.number(offsetBytes));
  if (version < 5) body.part(1);
  const values = new Map<number, Value>();
  for (const [attribute, form] of findAbbreviation(table, body.leb(), budget)) {
    const value = readForm(body, form, unit);
    if (typeof value === 'string') budget.spend(value.length >> 4);
    values.set(attribute, value);
  }
  let folder = values.get(AT_COMP_DIR);
  if (typeof folder === 'object') {
    const entry = Number(values.get(AT_STR_OFFSETS_BASE)) + folder.index * offsetBytes;
    folder = new Cursor(sections.str, new Cursor(sections.str_offsets, entry).number(offsetBytes)).string();
  }
  return [values.get(AT_STMT_LIST), typeof folder === 'string' ? folder : ''];
}

/** By the offset of the unit's program in `.debug_line`. `skipped` has offsets in `.debug_info`. */
export function compilationFolders(sections: DebugSections, skipped?: ReadonlySet<number>): Map<number, string> {
  const folders = new Map<number, string>();
  const info = new Cursor(sections.info);
  const budget = new Budget();
  unlessDamaged(() => {
    while (!info.done) {
      const isSkipped = skipped?.has(info.at);
      const { body, offsetBytes } = info.unit();
      if (isSkipped) continue;
      const root = unlessDamaged(() => readRoot(body, { sections, offsetBytes }, budget));
      if (!root) budget.spendOnDamage();
      else if (typeof root[0] === 'number' && !folders.get(root[0])) folders.set(root[0], root[1]);
    }
  });
  return folders;
}
