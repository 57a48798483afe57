// The same exchange with no Node-RED and no checks: PORT WARM_UP_MS MEASURED_MS. Prints exchanges a second.
import { connect } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';

const [port, warmUpMs, ms] = process.argv.slice(2).map(Number);
const request = Buffer.from('00010000000601030000000a', 'hex');
const socket = connect({ port, host: '127.0.0.1', noDelay: true }, () => socket.write(request));
let count = 0;
socket.on('data', () => {
  count++;
  socket.write(request);
});
await pause(warmUpMs);
const [before, start] = [count, performance.now()];
await pause(ms);
console.log(((count - before) * 1000) / (performance.now() - start));
socket.destroy();
