import { svdOf } from '../../jlink/svd.js';
import { LPC2138 } from '../../lpc2138/devices.js';
import { prepareOutput } from '../files.js';
import type { SvdArguments } from '../options/ide.js';
import { guardStdout } from '../stdout-failure.js';

export function svd({ device = LPC2138, output }: SvdArguments): void {
  guardStdout();
  if (output === undefined) process.stdout.write(svdOf(device));
  else prepareOutput(output)(svdOf(device));
}
