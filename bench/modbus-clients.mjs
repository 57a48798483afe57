// Clients that each read 10 holding registers again at every answer: PORT CLIENTS
// Each line on stdin is answered with the reads, wrong answers and seconds since the one before.
import { connect } from 'node:net';
import { createInterface } from 'node:readline';

const [port, clients] = process.argv.slice(2).map(Number);
const request = Buffer.from('00010000000601030000000a', 'hex');
const ANSWER_BYTES = 29;
let counts = { reads: 0, wrong: 0, since: performance.now() };

function dial() {
  const buffer = Buffer.alloc(256);
  const callback = (length) => {
    counts[length === ANSWER_BYTES && buffer[7] === 3 ? 'reads' : 'wrong']++;
    socket.write(request);
  };
  const socket = connect({ port, host: '127.0.0.1', noDelay: true, onread: { buffer, callback } });
  socket.on('connect', () => socket.write(request));
  // The server starts later, and is stopped first.
  socket.on('error', () => undefined).on('close', () => setTimeout(dial, 200));
}

for (let count = 0; count < clients; count++) dial();
createInterface({ input: process.stdin })
  .on('close', () => process.exit())
  .on('line', () => {
    const { reads, wrong, since } = counts;
    counts = { reads: 0, wrong: 0, since: performance.now() };
    console.log(JSON.stringify({ reads, wrong, seconds: (counts.since - since) / 1000 }));
  });
