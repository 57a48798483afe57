// `msg.verify`: a write is read back, as a device may confirm a value and then limit or ignore it.
import { isDeepStrictEqual } from 'node:util';
import { badInput, FieldError, withNote } from '../base/errors';
import { readBoolean, show } from '../base/input';
import type { Point } from '../profile/point';
import type { ActionContext } from './actions';

/** A clock runs on between the write and the read, and many keep no seconds. */
const CLOCK_SLACK_MS = 62_000;
const MAX_SHOWN = 20;

export function wantsVerify({ msg }: Pick<ActionContext, 'msg'>): boolean {
  return readBoolean('msg.verify', msg.verify, false);
}

export function cannotVerify(reason: string): FieldError {
  return badInput(`${reason}, so the write can’t be verified and was not sent. Leave msg.verify out.`);
}

/** Called before anything is sent. */
export function checkVerifiable(points: readonly Point[], isBroadcast: boolean): void {
  if (isBroadcast) throw cannotVerify('No device answers a broadcast');
  const hidden = points.find(({ readable }) => !readable);
  if (hidden) throw cannotVerify(`${hidden.name} can’t be read`);
}

/** Throws REJECTED where `read` gives anything else than was written. `points` tell which values are times. */
export async function verifyWritten(
  written: Record<string, unknown>,
  read: (names: string[]) => Promise<Record<string, unknown>>,
  points: readonly Point[] = [],
): Promise<void> {
  const names = Object.keys(written);
  const held = await read(names).catch((error: unknown) => {
    throw withNote(error, 'The values were written, but could not be read back.');
  });
  const times = new Set(points.filter(({ rawKind }) => rawKind.kind === 'time').map(({ name }) => name));
  const isKept = (name: string): boolean =>
    times.has(name)
      ? Math.abs(Number(held[name]) - Number(written[name])) <= CLOCK_SLACK_MS
      : isDeepStrictEqual(held[name], written[name]);
  const wrong = names.filter((name) => !isKept(name));
  if (wrong.length === 0) return;
  const inWords = (value: unknown): string => (Array.isArray(value) ? `[${value.join(', ')}]` : show(value));
  const list = wrong
    .slice(0, MAX_SHOWN)
    .map((name) => `${name} is ${inWords(held[name])}, not ${inWords(written[name])}`);
  throw new FieldError('REJECTED', `The device confirmed the write, but holds something else: ${list.join('; ')}.`);
}
