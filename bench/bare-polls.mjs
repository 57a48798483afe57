// Ten exchanges on each socket every 100 ms, with no Node-RED and no checks: WARM_UP_MS MEASURED_MS PORT...
// Prints the share of a core that it takes.
import { connect } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';

const [warmUpMs, ms, ...ports] = process.argv.slice(2).map(Number);
const request = Buffer.from('00010000000601030000000a', 'hex');
for (const port of ports) {
  let left = 0;
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).on(
    'data',
    () => --left > 0 && socket.write(request),
  );
  setInterval(() => (left += 10) === 10 && socket.write(request), 100);
}
await pause(warmUpMs);
const before = process.cpuUsage();
await pause(ms);
const { user, system } = process.cpuUsage(before);
console.log((user + system) / 1000 / ms);
process.exit();
