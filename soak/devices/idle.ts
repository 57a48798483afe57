// A device on a sound line with `closeWhenIdle`, whose inputs come just as the socket is closed. That must cost none.
import { deploys } from '../node-red';
import type { Device, World } from '../world';
import { POLLED, signedUnit } from './modbus';

export function closedWhenIdle(world: World): Device {
  const { ledger } = world;
  const { farEnd, input, judge } = signedUnit(world, 1, 'tcp');
  let sockets = 0;
  return {
    farEnd(send) {
      const stream = farEnd(send);
      sockets++;
      return {
        receive: stream.receive,
        close() {
          sockets--;
          ledger.count('sockets closed when idle');
          stream.close();
        },
      };
    },
    node: { type: 'modbus-device', ...POLLED, interval: 0, timeout: 10_000, framing: 'tcp' },
    eagerness: 0.5,
    input,
    judge,
    judgeEvent: ({ event, payload }) =>
      ledger.expect(event !== 'offline', () => `closeWhenIdle made an outage: ${payload.message}`),
    judgeEnd({ deadline }, error) {
      const excuses = { QUEUE_FULL: true, CLOSED: deploys.begun > deploys.ended, TIMEOUT: deadline !== undefined };
      ledger.expect(!error || excuses[error.code], () => `closeWhenIdle cost an input: ${error.message}`);
    },
    amiss: () => sockets > 0 && 'an idle socket was left open',
  };
}
