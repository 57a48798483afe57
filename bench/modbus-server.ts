// The Modbus server beside the peer's, read by clients that ask again at each answer.
import { runCleanUps } from '../test/support/scope';
import { freePort } from '../test/support/wire';
import { probe, profile } from './flows';
import { farEnd, measure } from './harness';

const FILL = `
const payload = Object.fromEntries(Array.from({ length: 10 }, (_, index) => ['value' + (index + 1), index]));
setInterval(() => node.send({ payload: { ...payload } }), 100);`;

const ours = (port: number) => [
  { id: 'port', type: 'field-listener', port },
  profile(),
  { id: 'feed', type: 'function', func: '', initialize: FILL, wires: [['server']] },
  { id: 'server', type: 'field-modbus-server', listener: 'port', profile: 'registers', wires: [[], []] },
];

const peer = (port: number) => [
  {
    id: 'server',
    type: 'modbus-server',
    ...{ hostname: '127.0.0.1', serverPort: port, responseDelay: 1, delayUnit: 'ms' },
    ...{ coilsBufferSize: 100, holdingBufferSize: 100, inputBufferSize: 100, discreteBufferSize: 100 },
    wires: [],
  },
];

async function serve(flowOn: (port: number) => object[], clients: number) {
  const port = await freePort();
  const count = farEnd(process.execPath, 'modbus-clients.mjs', port, clients);
  let counted;
  const after = async () => void (counted = await count(true));
  const { cpu } = await measure([...flowOn(port), probe({ wires: [] })], { before: () => count(true), after });
  await runCleanUps();
  if (counted.wrong > 0) throw new Error(`${counted.wrong} answers were not 10 registers.`);
  const rate = counted.reads / counted.seconds;
  return {
    rate,
    words: `${Math.round(rate).toLocaleString('en-US')} a second, ${((cpu * 1e6) / rate).toFixed(0)} µs of CPU each`,
  };
}

export async function modbusServer(): Promise<[string, string, string][]> {
  const rows = [];
  for (const clients of [1, 16]) {
    const [theirs, own] = [await serve(peer, clients), await serve(ours, clients)];
    const job = `Modbus server: reads from ${clients === 1 ? 'one client' : `${clients} clients`}`;
    const gain = own.rate / theirs.rate;
    rows.push([job, theirs.words, `${own.words}: ${gain.toFixed(1)} × the peer`]);
  }
  return rows;
}
