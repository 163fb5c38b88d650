// CPU-bound C: whole processes of ghostlink and of QEMU, by turns, and the interpreter for one simulated second.
import { execFileSync } from 'node:child_process';
import { findGdb } from '../../scripts/tools.js';
import { run, serve, timed, workload } from '../support.js';

/** Noise only adds time, so each side has the best of its turns. */
const TURNS = 2;
const QEMU = '-cpu ti925t -display none -monitor none -semihosting';
const BARE_CORE = '-M none -m 1025M';
const VERSATILE = '-M versatilepb -audiodev none,id=none';
/** 32 ns an instruction, at which QEMU takes about as many interrupts as we do. */
const COUNTING = `${VERSATILE} -icount shift=5,sleep=off`;
const TICKS = ['-DTICK_HZ=10000'];

/** The rounds are some 2.5 s of QEMU. It has no LPC2138, so it runs the same C on a bare core or another board. */
const WORKLOADS = [
  { what: 'Integer kernels', name: 'mixed', rounds: 7000 },
  { what: 'Switches and pointers', name: 'dispatch', rounds: 9000 },
  { what: 'Soft float, division', name: 'numeric', rounds: 12_000 },
  { what: 'printf and strings', name: 'text', rounds: 200_000 },
  { what: 'Methods, qsort, 64 bits', name: 'objects', rounds: 28_000 },
  { what: '200 KB, lukewarm', name: 'sprawl', rounds: 1000 },
  { what: 'A log on the console', name: 'console', rounds: 700_000 },
  { what: 'Swaps, user bank, unaligned', name: 'system', rounds: 16_000_000, states: ['ARM'] },
  { what: 'No PLL and no MAM', name: 'mixed', rounds: 7000, ours: ['-DBARE_CORE'] },
  { what: 'Unoptimised', name: 'mixed', rounds: 2500, flags: ['-O0'], states: ['ARM'] },
  { what: 'From SRAM', name: 'mixed', rounds: 7000, sram: true, states: ['ARM'] },
  { what: '10 kHz; QEMU takes none', name: 'mixed', rounds: 7000, ours: TICKS, states: ['ARM'] },
  {
    what: "10 kHz; QEMU by the host's clock",
    name: 'mixed',
    rounds: 7000,
    flags: TICKS,
    board: VERSATILE,
    states: ['ARM'],
  },
  { what: '10 kHz; QEMU with -icount', name: 'mixed', rounds: 700, flags: TICKS, board: COUNTING, states: ['ARM'] },
];

/** @param {string} image @param {string} board */
function runQemu(image, board) {
  const args = [...`${QEMU} ${board}`.split(' '), '-device', `loader,file=${image},cpu-num=0`];
  return timed(() => execFileSync('qemu-system-arm', args, { stdio: 'ignore' }));
}

/** Runs an image to its end under GDB. @param {string} image @param {string[]} commands */
async function debug(image, commands) {
  const server = await serve(image, '--wait-for-gdb', '--pace', 'max');
  const script = [`target remote 127.0.0.1:${server.port}`, ...commands, 'continue'];
  const args = ['-batch', '-nx', ...script.flatMap((line) => ['-ex', line]), image];
  const milliseconds = await timed(() => execFileSync(findGdb() ?? 'gdb-multiarch', args, { stdio: 'ignore' }));
  const { megabytes } = server.usage();
  await server.stop();
  return { milliseconds, megabytes };
}

/** @param {(what: string, figure: string) => void} show */
export default async function (show) {
  for (const {
    what,
    name,
    rounds,
    sram,
    flags = [],
    ours = [],
    board = BARE_CORE,
    states = ['ARM', 'Thumb'],
  } of WORKLOADS) {
    for (const state of states) {
      const thumb = state === 'Thumb';
      /** @param {string[]} more */
      const build = (more) => workload(name, { thumb, sram, flags: [`-DROUNDS=${rounds}`, ...flags, ...more] });
      const [image, bare] = [build(ours), build(['-DBARE_CORE', ...(board === BARE_CORE ? [] : ['-DVERSATILE'])])];
      const turns = [];
      while (turns.length < TURNS) turns.push({ ...(await run(image)), qemu: await runQemu(bare, board) });
      const [time, qemu] = ['milliseconds', 'qemu'].map((side) => Math.min(...turns.map((turn) => turn[side])));
      const slow = await run(image, '--engine', 'interpreter', '--for', '1s');
      const paces = `${((turns[0].seconds * 1000) / time).toFixed(0)}x, interpreter ${((slow.seconds * 1000) / slow.milliseconds).toFixed(1)}x real time`;
      show(`${what}, ${state}: over QEMU`, `${(time / qemu).toFixed(2)} of ${qemu.toFixed(0)} ms; ${paces}`);
    }
  }

  const image = workload('mixed', { flags: ['-DROUNDS=7000'] });
  const traps = [...Array.from({ length: 20 }, (_, n) => `break *${0x7000 + 4 * n}`), 'watch *(int *)0x40001000'];
  const turns = [];
  while (turns.length < TURNS) turns.push([await debug(image, traps), await debug(image, [])]);
  const [trapped, free] = [0, 1].map((side) => Math.min(...turns.map((turn) => turn[side].milliseconds)));
  show('20 breakpoints and a watchpoint, over none', (trapped / free).toFixed(2));
  const { megabytes } = await debug(workload('sprawl', { flags: ['-DROUNDS=1000'] }), []);
  show('Memory of a server after the lukewarm code', `${megabytes.toFixed(0)} MB`);
}
