import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compile } from '../support/assemble.js';
import { Child, COMMAND, ghostlink, scratchFile, scratchFolder, serve } from '../support/command.js';
import { dppImage } from '../support/firmware.js';

const HEADER = `
#define UART(offset) (*(volatile unsigned *) (0xe000c000 + offset))
static void viaConsole(const char *text) {
  register int call __asm__("r0") = 4;
  register const char *argument __asm__("r1") = text;
  __asm__ volatile("swi 0x123456" : "+r"(call) : "r"(argument) : "memory", "lr");
}
static void viaUart(const char *text) {
  for (; *text; text++) for (UART(0) = *text; !(UART(20) & 64);) {}
}`;

function program(body: string) {
  const setUp = '*(volatile unsigned *) 0xe002c000 = 5; UART(12) = 0x83; UART(0) = 2; UART(12) = 3;';
  return scratchFile('program.elf', compile(`${HEADER} int main(void) { ${setUp} ${body} return 0; }`).elf);
}

describe('UART0 and the console share stdout in the order in which they were written', () => {
  const BY_TURNS =
    'for (int turn = 0; turn < 50; turn++) { viaUart("uart\\n"); viaConsole("console\\n"); } viaUart("end\\n");';
  const WANTED = `${'uart\nconsole\n'.repeat(50)}end\n`;

  it('under run', async () => {
    expect((await ghostlink(['run', program(BY_TURNS)])).stdout).toBe(WANTED);
  });

  it('under a server', async () => {
    const server = await serve(program(BY_TURNS), '--uart0', 'stdio');
    await server.waitFor(/end\n/);
    expect(server.stdout).toContain(WANTED);
  });
});

describe('when the reader of stdout goes away, run', () => {
  it.each([
    [[], 0],
    [['--expect-text', 'never'], 141],
    [['--fail-text', 'never'], 141],
    [['--fail-on', 'abort'], 141],
  ])('with %j ends with %i', async (checks, status) => {
    const child = new Child(COMMAND, ['run', program('for (;;) viaConsole("more\\n");'), ...checks]);
    child.process.stdin?.end();
    await child.waitFor(/more/);
    child.process.stdout?.destroy();
    expect(await child.exited).toBe(status);
    expect(child.stderr.includes('closed before the checks were over')).toBe(status !== 0);
  });
});

describe.skipIf(!existsSync('/dev/full'))('a full disk under stdout is an error', () => {
  async function expectFailure(...args: string[]) {
    const child = new Child('sh', ['-c', 'exec "$@" </dev/null >/dev/full', 'sh', COMMAND, ...args]);
    expect(await child.exited).toBe(2);
    expect(child.stderr).toContain('ghostlink: cannot write the output: no space left on device\n');
  }

  it.each([
    ['goes on', 'for (;;) viaConsole("more\\n");'],
    ['ends at once', 'viaConsole("done\\n");'],
  ])('for a run that %s', async (_, body) => {
    const report = join(scratchFolder(), 'report.json');
    await expectFailure('run', program(body), '--report', report);
    expect(JSON.parse(readFileSync(report, 'utf8')).exitCode).toBe(2);
  });

  it('for trace', async () => {
    const capture = join(scratchFolder(), 'capture.bin');
    await ghostlink(['run', dppImage('mixed', 'spy'), '--for', '1s', '--qs-out', capture]);
    await expectFailure('trace', capture);
  });

  it('for svd', () => expectFailure('svd'));
});
