// A node with `onChange`, a deadband and a heartbeat. Each poll has a number, so the soak knows what it held back.
import { fromWords } from '../../lib/base/bytes';
import { deploys } from '../node-red';
import type { Device, World } from '../world';
import { simulatedUnit, withProfile } from './modbus';

const DEADBAND = 5;
const HEARTBEAT_MS = 200;
/** A node may send a heartbeat this early, rather than a poll late. */
const EARLY_MS = 10;

export function onChange({ chance, ledger }: World): Device {
  const { farEnd, simulator } = simulatedUnit('tcp');
  const [levels, readAt] = [new Int16Array(0x10000), new Float64Array(0x10000)];
  let [number, level] = [0, 0];
  simulator.beforeRead = () => {
    number = (number + 1) & 0xffff;
    level = Math.trunc(level * 0.99) + chance.below(7) - 3;
    [levels[number], readAt[number]] = [level, performance.now()];
    simulator.memory.write('holding', 0, fromWords([number, level & 0xffff]));
  };
  const points = { number: { table: 'holding', address: 0 }, level: { table: 'holding', address: 1, type: 'int16' } };

  // The node looks at its clock after the device was read and before the message is seen.
  let sent: { level: number; readAt: number; seenAt: number } | undefined;
  let deploysBeforeSent = 0;
  const judge = ({ payload }) => {
    const now = { level: levels[payload.number], readAt: readAt[payload.number], seenAt: performance.now() };
    const expect = (holds: unknown, what: string) =>
      ledger.expect(holds, () => `onChange ${what} ${JSON.stringify(now)} after ${JSON.stringify(sent)}`);
    const isNews = !sent || Math.abs(now.level - sent.level) > DEADBAND;
    if (!('level' in payload)) {
      ledger.count('values within the deadband');
      return expect(!isNews && now.readAt - sent.seenAt < HEARTBEAT_MS, 'held back');
    }
    ledger.count(isNews ? 'values beyond the deadband' : 'heartbeats');
    expect(payload.level === now.level, `gave ${payload.level} for`);
    // A server that is deployed asks every node for its values.
    const mayRepeat = deploys.begun > deploysBeforeSent;
    expect(isNews || mayRepeat || now.seenAt - sent.readAt >= HEARTBEAT_MS - EARLY_MS, 'needlessly sent');
    [sent, deploysBeforeSent] = [now, deploys.ended];
  };
  const node = { interval: 20, retries: 0, onChange: true, deadband: `level=${DEADBAND}`, heartbeat: HEARTBEAT_MS };
  return {
    farEnd,
    ...withProfile('tcp', { points }, node),
    input: () => ({ action: 'describe' }),
    judge,
    // After an outage or a deploy, everything is news.
    judgeEvent: ({ event }) => void (event === 'online' && (sent = undefined)),
  };
}
