import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { Reg } from '../../src/arm7/instruction.js';
import { RULE_NAMES } from '../../src/target/findings/rules.js';
import { ghostlink, scratchFile, serve } from '../support/command.js';
import { gdb, printed } from '../support/gdb.js';
import { boot, firmware, NO_ACK } from './firmware.js';

const SOUND = `
  IRQ void onTick(void) { T0IR = 1; count += dig(1); VICVectAddr = 0; }
  NOINLINE int helper(int depth) { return dig(depth); }
  int main(void) { tick(onTick); for (;;) helper(3); }`;
const UNALIGNED = 'int main(void) { for (;;) { count = 0x40000101; count = REG(count); } }';

describe('the policy', () => {
  it('halts once for a place, and again after a reset', () => {
    const rig = boot(firmware(UNALIGNED));
    rig.target.findings.policy.breakOn = ['unaligned-access'];
    expect(rig.run().target.running).toBe(false);
    expect(rig.machine.cpu.registers.pc).toBe(rig.findings[0].pc + 4);
    expect(rig.run(0.001).target.running).toBe(true);
    rig.target.restart();
    expect(rig.run().target.running).toBe(false);
    expect(rig.rules()).toEqual(['unaligned-access']);
  });

  it('halts there again once the debugger has gone back before it', () => {
    const rig = boot(firmware(UNALIGNED));
    const { target, machine } = rig;
    target.history.enable(() => 0);
    target.findings.policy.breakOn = ['unaligned-access'];
    const { cycles } = rig.run().machine;
    target.travelTo(target.history.start);
    expect([rig.run().target.running, machine.cycles]).toEqual([false, cycles]);
    expect([rig.run(0.001).target.running, rig.rules()]).toEqual([true, ['unaligned-access']]);
  });

  it('halts within a lap when it is set while the place is hot', () => {
    const rig = boot(firmware(UNALIGNED.replace('count = REG(count);', 'REG(0x40000200) += REG(count) + 1;')));
    const { instructions } = rig.run(0.2).machine;
    rig.target.findings.policy = { breakOn: ['unaligned-access'] };
    expect([rig.run().target.running, rig.machine.cpu.registers.pc]).toEqual([false, rig.findings[0].pc + 4]);
    expect(rig.machine.instructions - instructions).toBeLessThan(30);
  });

  it('changes nothing in the machine', () => {
    const program = firmware(NO_ACK);
    const [halted, silent] = [{ breakOn: RULE_NAMES }, { allow: RULE_NAMES, breakOn: RULE_NAMES }].map((policy) => {
      const { target, machine, findings } = boot(program);
      target.findings.policy = policy;
      target.restart();
      do target.resume();
      while (target.advance(100_000));
      return { findings: findings.length, state: machine.save() };
    });
    expect([halted.findings, silent.findings]).toEqual([2, 0]);
    expect(halted.state.filter((part, index) => !isDeepStrictEqual(part, silent.state[index])).length).toBe(0);
  });
});

describe('after a restore', () => {
  it('sound firmware raises nothing, wherever it is taken back to', () => {
    const rig = boot(firmware(SOUND));
    const snapshots = Array.from({ length: 60 }, () => rig.run(0.000013).machine.save());
    for (const snapshot of snapshots.reverse()) {
      rig.machine.restore(snapshot);
      rig.run(0.0004);
    }
    expect(rig.findings).toEqual([]);
  });

  it('a mistake is found from a moment in its handler, and is reported once', () => {
    const program = firmware(NO_ACK);
    const [first, second] = [boot(program), boot(program)];
    first.target.breakpoints.open().add(program.addressOf('onTick'));
    const snapshot = first.run().machine.save();
    for (const _ of [1, 2]) {
      second.machine.restore(snapshot);
      expect(second.run().rules()).toEqual(['vic-no-ack']);
    }
  });
});

it('a debugger that takes the core out of a handler, or moves sp, raises nothing', () => {
  const program = firmware(SOUND);
  const rig = boot(program);
  const breakpoints = rig.target.breakpoints.open();
  rig.run(0.001).machine.apply({ type: 'register', register: Reg.Sp, value: 0x40007000 });
  breakpoints.add(program.addressOf('onTick'));
  rig.run();
  breakpoints.close();
  rig.machine.apply({ type: 'register', register: Reg.Pc, value: 0 });
  expect(rig.run(1.4).findings).toEqual([]);
});

it('Thumb code that runs in ARM state is not taken for that of a later core', () => {
  const source = `__attribute__((naked, aligned(4), target("thumb"))) void sum(void) { __asm__(".short 0x687b, 0xe301"); }
    int main(void) { ((void (*)(void))((unsigned)sum & ~1 ^ count))(); }`;
  expect(boot(firmware(source)).run().findings[0].message).toMatch(/0xE301687B.*without interworking/);
});

describe('the command', () => {
  const elf = (source: string) => scratchFile('program.elf', firmware(source).elf);

  it('fails a run, and names the nearest rule to a wrong one', async () => {
    const path = elf(NO_ACK);
    const run = (...args: string[]) => ghostlink(['run', path, '--for', '10ms', ...args]);
    const [failed, allowed, wrong, broken] = await Promise.all([
      run('--fail-on', 'abort,vic-no-ack'),
      run('--fail-on', 'all', '--allow', 'vic-no-ack', '--allow', 'vector-checksum'),
      run('--allow', 'vic-noack'),
      run('--break-on', 'vic-no-ack'),
    ]);
    expect([failed.status, allowed.status, wrong.status, broken.status]).toEqual([1, 0, 2, 1]);
    expect(broken.stderr).toContain('Ended by --break-on vic-no-ack.');
    expect(failed.stderr).toMatch(/\[vic-no-ack\] at 0x\w+ in onTick \(main\.c:2\)/);
    expect(allowed.stderr).toBe('');
    expect(wrong.stderr).toContain('the nearest is vic-no-ack');
  });

  it('halts GDB at an assertion in a program that only GDB has loaded, and does not say it twice', async () => {
    const path = elf(`__attribute__((noipa)) void Q_onAssert(const char *module, int line) { for (;;) count++; }
      int main(void) { Q_onAssert("table", 42); }`);
    const { port } = await serve('--break-on', 'qk-assert', '--allow', 'vector-checksum');
    const output = await gdb(path, [
      `target remote :${port}`,
      'load',
      'continue',
      'info symbol $pc',
      ...Array(3).fill('reverse-stepi'),
      ...Array(5).fill('stepi'),
      'monitor findings',
    ]);
    expect(output).toMatch(/Halted for the qk-assert finding[\s\S]*Q_onAssert \+ 4/);
    expect(output.match(/module "table", line 42.* info line \*0x\w{8}$/gm)).toHaveLength(2);
  });

  it('raises nothing when GDB steps, calls functions and loads again', async () => {
    const path = elf(SOUND);
    const { port } = await serve(path, '--allow', 'vector-checksum', '--wait-for-gdb');
    const visit = ['tbreak onTick', 'continue', ...Array(12).fill('stepi'), 'print helper(1)'];
    const output = await gdb(path, [
      `target remote :${port}`,
      ...visit,
      ...visit,
      'load',
      'tbreak helper',
      'continue',
      'print helper(4)',
      'step',
      'monitor findings',
    ]);
    expect(printed(output)).toEqual(['1', '1', '10']);
    expect(output).toContain('No findings');
  });
});
