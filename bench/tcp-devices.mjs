// Modbus TCP devices that do as little as they can: PORTS LATENCY_MS. Prints their ports.
import { once } from 'node:events';
import { createServer } from 'node:net';

const [count, latencyMs] = process.argv.slice(2).map(Number);

/** As a float it is 230.12347, which needs eight digits. */
const VALUE = Buffer.from('43661f9c', 'hex');

function answer(request) {
  if (request[7] === 6) return request;
  const bytes = request.readUInt16BE(10) * 2;
  const frame = Buffer.allocUnsafe(9 + bytes).fill(VALUE, 9);
  request.copy(frame, 0, 0, 8);
  frame.writeUInt16BE(3 + bytes, 4);
  frame[8] = bytes;
  return frame;
}

const ports = [];
for (let n = 0; n < count; n++) {
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    socket.on('data', (chunk) => {
      for (let at = 0; at + 12 <= chunk.length; at += 12) {
        const frame = answer(chunk.subarray(at, at + 12));
        if (latencyMs) setTimeout(() => socket.write(frame), latencyMs);
        else socket.write(frame);
      }
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  ports.push(server.address().port);
}
console.log(JSON.stringify(ports));
process.stdin.on('end', () => process.exit()).resume();
