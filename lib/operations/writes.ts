// What a write by point names is in every protocol: all values are checked, and then sent in their order.
import type { Priority } from '../line/session';
import { TimeLimit, type Withdraw } from '../base/time-limit';
import { badInput, messageOf, withNote } from '../base/errors';
import { readRecord } from '../base/input';
import type { Value } from '../profile/format';
import type { Point, Raw } from '../profile/point';
import type { PointSet } from '../profile/point-set';
import { type Action, requireConfirmation } from './actions';
import { wantsVerify } from './verify';

export interface WriteOptions {
  /** The values are read back. */
  verify?: boolean;
  onWaiting?: (withdraw: Withdraw) => void;
}

interface WritableDevice {
  write(values: Record<string, unknown>, confirmed: boolean, options: WriteOptions): Promise<Record<string, Value>>;
}

/** The `write` action of a device that only speaks when asked. */
export function writeAction(device: WritableDevice): Action {
  return {
    verifies: true,
    async run(payload, context) {
      const options = { verify: wantsVerify(context), onWaiting: context.timeLimit.onWaiting };
      return device.write(readRecord('The payload', payload), context.confirmed, options);
    },
  };
}

/** Checks every value, and sends nothing. `encode` makes the protocol's own checks, and gives what it will send. */
export function prepareWrites<P extends Point, Write>(
  points: PointSet<P>,
  values: Record<string, unknown>,
  confirmed: boolean,
  encode: (point: P, value: unknown) => Write,
): Write[] {
  const writes = Object.entries(values).map(([name, value]) => {
    const point = points.get(name);
    if (!point.spec.writable) throw readOnly(point);
    if (point.needsConfirmation) {
      const effect = point.spec.role === 'line' ? 'changes how the device is reached' : 'can not be undone';
      requireConfirmation(confirmed, `Writing ${name} ${effect}`);
    }
    return encode(point, value);
  });
  if (writes.length === 0) throw badInput('A write needs a payload like {point: value}.');
  return writes;
}

/**
 * A plain write is dropped even between the tries of a read that prepares it, a procedure only before it has begun,
 * and a long job such as a restore only at its deadline.
 */
export function timeLimitFor(kind: 'write' | Priority, deadline: number | undefined): TimeLimit {
  return new TimeLimit(deadline, kind === 'write' ? 'answered' : kind === 'request' ? 'sent' : 'asked');
}

export function readOnly({ name, spec }: Point): Error {
  const { table } = spec as { table?: string };
  const cure =
    spec.formula !== undefined
      ? 'It is computed by a formula. Write the points that it is made of.'
      : table === 'input' || table === 'discrete'
        ? `The ${table} table can't be written. If the device takes it elsewhere, give it writable: true and a writeAddress.`
        : 'If the profile is your own and the device takes writes to it, tick Writable in its table, or give it writable: true.';
  return badInput(`${name} is read-only. ${cure}`);
}

/** The raw form of a value, once `tryToStore` has shown that the point's place can hold it. */
export function storableRaw(point: Point, value: unknown, tryToStore: (raw: Raw) => void): Raw {
  const raw = point.toRaw(value);
  point.checkCode(raw);
  try {
    tryToStore(raw);
  } catch (error) {
    const reason = point.spec.role === 'password' ? 'the device can not hold this.' : messageOf(error);
    throw badInput(`${point.name}: ${reason}`);
  }
  return raw;
}

/** The values as the device will hold them, after rounding. Passwords are left out. */
export function writtenValues(writes: readonly { point: Point; raw: Raw }[]): Record<string, Value> {
  const shown = writes.filter(({ point }) => point.spec.role !== 'password');
  return Object.fromEntries(shown.map(({ point, raw }) => [point.name, point.interpret(raw).value]));
}

const MAX_NAMES_SHOWN = 50;

/** Sends a write's requests one by one. A failure says what became of each point. */
export async function sendInOrder<Request extends { writes: readonly { point: Point }[] }>(
  requests: readonly Request[],
  send: (request: Request) => Promise<void>,
): Promise<void> {
  const namesIn = (from: number, to?: number): string => {
    const writes = requests.slice(from, to).flatMap((request) => request.writes);
    const names = writes.slice(0, MAX_NAMES_SHOWN).map(({ point }) => point.name);
    const more = writes.length > names.length ? ` and ${writes.length - names.length} more` : '';
    return names.join(', ') + more || 'nothing';
  };
  for (const [index, request] of requests.entries()) {
    try {
      await send(request);
    } catch (error) {
      if (requests.length === 1) throw error;
      const [written, failed, unsent] = [namesIn(0, index), namesIn(index, index + 1), namesIn(index + 1)];
      throw withNote(error, `Written: ${written}. Failed: ${failed}. Not sent: ${unsent}.`);
    }
  }
}
