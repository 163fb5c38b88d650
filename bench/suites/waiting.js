// Firmware that mostly waits, as whole processes.
import { firmware, run, workload } from '../support.js';

/** The functions of waiting.c, and for how many simulated seconds each runs. */
const WAITS = [
  ['Polling a timer for 1 ms at a time', 'timer_count', 200],
  ['The same through a call, with a prescaler', 'timer_call', 200],
  ["Polling a timer's flag", 'timer_flag', 200],
  ['Polling a timer that a match resets', 'timer_wrapping', 100],
  ['Polling a UART to send at 115200 baud', 'uart_send', 60],
  ['Polling a UART to receive, with a time-out', 'uart_receive', 1000],
  ['Polling a UART and feeding the watchdog', 'uart_feeding', 1000],
  ['Feeding it with the VIC masked, with ticks at 1 kHz', 'feeding_masked', 200],
  ["Polling the watchdog's count", 'feeding_late', 200],
  ['Polling a pin', 'pin', 1000],
  ['Copying a pin to another', 'pin_to_pin', 1000],
  ['Polling a UART and a pin while working', 'busy', 60],
  ['Scanning a keypad without a pause', 'keypad', 5],
  ['Toggling a pin without a pause', 'toggling', 3],
  ['A branch to itself, with ticks at 100 Hz', 'itself', 1000],
  ['Waiting for a variable, with ticks at 1 kHz', 'variable', 200],
  ['A counted delay', 'counted', 1000],
  ['A counted delay in memory', 'counted_in_memory', 1000],
  ['Nested delays of 100 counts, between toggles', 'nested', 100],
];

/** @param {(what: string, figure: string) => void} show */
export default async function (show) {
  for (const [what, name, duration] of WAITS) {
    const { seconds, milliseconds } = await run(
      workload('waiting', { flags: [`-DWAIT=${name}`] }),
      '--for',
      `${duration}s`,
    );
    show(String(what), `${((seconds * 1000) / milliseconds).toFixed(0)} times real time`);
  }
  for (const port of ['mixed', 'arm', 'thumb']) {
    const { milliseconds } = await run(firmware(`dpp-${port}-rel.elf`), '--for', '3600s');
    show(`One hour of DPP, ${port} port`, `${(milliseconds / 1000).toFixed(2)} s`);
  }
}
