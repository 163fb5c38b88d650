import { Grain } from './blocks.js';
import { type Exit, type Key, MAX_DEPTH, MAX_REGIONS } from './layout.js';
import type { Translation, Unit } from './library.js';
import { compileRuntime, type Host } from './runtime.js';
import { HELPERS } from './services.js';
import type { Workspace } from './workspace.js';

const runtimes = new Map<string, WebAssembly.Module>();

interface Instance {
  exports: WebAssembly.Exports;
  /** For each of its unit's callees, the function that it was given. */
  callees: WebAssembly.ExportValue[];
}

/** Puts translations into use in one machine, and takes them out again. */
export class Linker {
  readonly active = new Set<Translation>();
  /** Runs from a key that has an entry of either grain. */
  readonly enter: (key: Key) => Exit;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: MAX_REGIONS });
  private readonly helpers = new WebAssembly.Table({ element: 'anyfunc', initial: HELPERS.length });
  private readonly services: WebAssembly.Exports;
  private readonly instances = new Map<Unit, Instance>();
  private readonly roots = new Map<Key, Translation>();

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly workspace: Workspace,
    host: Host,
  ) {
    const layout = JSON.stringify(workspace.layout);
    const runtime = runtimes.get(layout) ?? compileRuntime(workspace.layout);
    runtimes.set(layout, runtime);
    this.services = new WebAssembly.Instance(runtime, { host: { memory, table: this.table, ...host } }).exports;
    for (const [slot, { name }] of HELPERS.entries()) this.helpers.set(slot, this.services[name]);
    this.enter = this.services.enter as Linker['enter'];
  }

  activate(translation: Translation): void {
    const { id, unit, grain, entries } = translation;
    const table = this.workspace.entries[grain];
    if (!this.instances.has(unit)) this.instantiate(unit);
    this.table.set(id, this.bodyOf(translation));
    if (grain === Grain.Coarse) this.roots.set(entries[0].key, translation);
    this.active.add(translation);
    this.workspace.gates[id] = MAX_DEPTH;
    for (const entry of entries) if (entry.label === 0 || !table.has(entry.key)) table.add(entry, id);
  }

  /** Direct calls to it then go on through the entry table. */
  deactivate(translation: Translation): void {
    const { id, grain, entries } = translation;
    this.active.delete(translation);
    if (grain === Grain.Coarse) this.roots.delete(entries[0].key);
    this.workspace.gates[id] = 0;
    for (const entry of entries) this.workspace.entries[grain].remove(entry, id);
  }

  /** Gives direct calls to the units that were put to use before their callees. The machine code stays as it is. */
  relink(): void {
    const seen = new Set<Unit>();
    const visit = (unit: Unit): void => {
      if (seen.has(unit)) return;
      seen.add(unit);
      for (const key of unit.callees) {
        const callee = this.roots.get(key);
        if (callee) visit(callee.unit);
      }
      const given = this.instances.get(unit)?.callees;
      if (unit.callees.some((key, index) => this.functionAt(key) !== given?.[index])) this.instantiate(unit);
    };
    for (const { unit } of this.active) visit(unit);
    for (const translation of this.active) this.table.set(translation.id, this.bodyOf(translation));
  }

  private bodyOf({ unit, id }: Translation): WebAssembly.ExportValue | undefined {
    return this.instances.get(unit)?.exports[id];
  }

  private functionAt(key: Key): WebAssembly.ExportValue {
    const root = this.roots.get(key);
    return (root && this.bodyOf(root)) ?? this.services.jump;
  }

  private instantiate(unit: Unit): void {
    const host: WebAssembly.ModuleImports = { ...this.services, memory: this.memory, table: this.helpers };
    const callees = unit.callees.map((key) => this.functionAt(key));
    for (const [index, key] of unit.callees.entries()) host[key] = callees[index];
    this.instances.set(unit, { exports: new WebAssembly.Instance(unit.module, { host }).exports, callees });
  }
}
