// The IEC 104 server with 10,000 points, fed by a Function node.
import { freePort } from '../test/support/wire';
import { probe } from './flows';
import { farEnd, measure } from './harness';

const POINTS = 10_000;

const FILL = `
const payload = Object.fromEntries(Array.from({ length: ${POINTS} }, (_, index) => ['value' + (index + 1), index / 10]));
setTimeout(() => node.send({ payload }), 500);`;

/**
 * Each event is a message of its own. Its value is its number, so that the client sees a gap. They come at 11,000 a
 * second: at the target's own rate, the edges of the measured time would decide.
 */
const EVENTS = `
const start = Date.now();
let sent = 0;
setInterval(() => {
  for (const now = Date.now(); sent < (now - start) * 11; sent++) {
    const name = 'value' + (1 + (sent % ${POINTS}));
    node.send({ payload: { [name]: sent }, timestamps: { [name]: now } }, false);
  }
}, 10);`;

async function serve(type: string, mode: string, initialize: string) {
  const port = await freePort();
  const client = farEnd(process.execPath, 'iec104-client.mjs', port, mode);
  const iec101 = { points: { value$n: { address: 1, type, repeat: { count: POINTS } } } };
  const flow = [
    { id: 'port', type: 'field-listener', port },
    { id: 'layout', type: 'device-profile', source: 'text', text: JSON.stringify({ format: 1, id: 'bench', iec101 }) },
    { id: 'feed', type: 'function', func: '', initialize, wires: [['server']] },
    { id: 'server', type: 'field-iec104-server', listener: 'port', profile: 'layout', wires: [[], []] },
    probe({ wires: [] }),
  ];
  const { cpu, seconds } = await measure(flow, { before: () => client(true) });
  return { ...(await client(true)), cpu, cpuMs: cpu * seconds * 1000 };
}

export async function iec104Server(): Promise<[string, string, string][]> {
  const asked = await serve('float', 'interrogate', FILL);
  const eachMs = (asked.cpuMs * POINTS) / asked.good;
  const { events, seconds, gaps, cpu } = await serve('bits', 'listen', EVENTS);
  const rate = Math.round(events / seconds);
  return [
    ['IEC 104 server: 10,000 points interrogated', '–', `${eachMs.toFixed(0)} ms of CPU`],
    [
      'IEC 104 server: 10,000 events a second',
      '–',
      `${rate} a second arrive, with ${gaps} gaps, ${(cpu * 100).toFixed(0)} % of a core`,
    ],
  ];
}
