// A bare IEC 104 client: iec104-client.mjs PORT interrogate|listen. For each line on its input it prints its counts since the last.
import { connect } from 'node:net';
import { createInterface } from 'node:readline';

const [port, mode] = process.argv.slice(2);
const [FLOATS, BIT_STRING_EVENTS, INTERROGATION, TERMINATION, W] = [13, 33, 100, 10, 8];
const none = () => ({ since: performance.now(), interrogations: 0, good: 0, events: 0, gaps: 0 });
let counts = none();

function run() {
  const socket = connect({ host: '127.0.0.1', port: Number(port), noDelay: true });
  let [pending, sent, received, last] = [Buffer.alloc(0), 0, 0, undefined];
  const number = (count) => [(count << 1) & 0xff, (count >> 7) & 0xff];
  const interrogate = () =>
    socket.write(
      Buffer.of(0x68, 14, ...number(sent++), ...number(received), INTERROGATION, 1, 6, 0, 1, 0, 0, 0, 0, 20),
    );

  const take = (asdu) => {
    if (++received % W === 0) socket.write(Buffer.of(0x68, 4, 1, 0, ...number(received)));
    for (let index = 0; index < asdu[1]; index++) {
      if (asdu[0] === FLOATS && asdu[6 + index * 8 + 7] === 0) counts.good++;
      if (asdu[0] !== BIT_STRING_EVENTS) continue;
      const value = asdu.readUInt32LE(6 + index * 15 + 3);
      if (last !== undefined && value !== last + 1) counts.gaps++;
      last = value;
      counts.events++;
    }
    if (asdu[0] !== INTERROGATION || asdu[2] !== TERMINATION) return;
    counts.interrogations++;
    interrogate();
  };
  socket.write(Buffer.of(0x68, 4, 7, 0, 0, 0));
  if (mode === 'interrogate') interrogate();
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    for (; pending.length >= 2 + pending[1]; pending = pending.subarray(2 + pending[1])) {
      if ((pending[2] & 1) === 0) take(pending.subarray(6, 2 + pending[1]));
    }
  });
  // Node-RED may not be listening yet.
  socket.on('error', () => undefined).on('close', () => setTimeout(run, 200));
}

run();
createInterface({ input: process.stdin })
  .on('line', () => {
    console.log(JSON.stringify({ ...counts, seconds: (performance.now() - counts.since) / 1000 }));
    counts = none();
  })
  .on('close', () => process.exit());
