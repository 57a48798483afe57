// What a Dingo's lines mean. There is no checksum, so a line counts only if it has exactly the documented form.
import type { Outcome } from '../result';
import { type Page, parsePage, type Unit, unitOf } from './pages';

export type State =
  | 'off'
  | 'preparing'
  | 'ready'
  | 'calibrationDue'
  | 'blowing'
  | 'analysing'
  | 'finished'
  | 'blowError'
  | 'menu'
  | 'error';

export type Message =
  | { kind: 'state'; state: State }
  | { kind: 'result'; state: State; outcome: Outcome; value: number | null }
  | { kind: 'idleOff'; state: State }
  | { kind: 'fault'; fault: string }
  | { kind: 'page'; page: number; values: Page }
  | { kind: 'recall'; unit: Unit; limit: number; limit2: number; testCount: number }
  | { kind: 'limits'; limit: number; limit2: number }
  /** One of our own lines, which an adapter has repeated. */
  | { kind: 'command' };

const FIXED = new Map<string, Message>([
  ['$END', { kind: 'state', state: 'off' }],
  ['$WAIT', { kind: 'state', state: 'preparing' }],
  ['$STANBY', { kind: 'state', state: 'ready' }],
  ['$CALIBRATION', { kind: 'state', state: 'calibrationDue' }],
  ['$TRIGGER', { kind: 'state', state: 'blowing' }],
  ['$BREATH', { kind: 'state', state: 'analysing' }],
  ['$TIME,OUT', { kind: 'idleOff', state: 'off' }],
  ['$FLOW,ERR', { kind: 'result', state: 'blowError', outcome: 'incomplete', value: null }],
  // The manual has none of the next five.
  ['$BAT,LOW', { kind: 'fault', fault: 'batteryLow' }],
  ['$SENSOR,ERR', { kind: 'fault', fault: 'sensorError' }],
  ['$TEMP,ERR', { kind: 'fault', fault: 'temperatureError' }],
  ['$MODULE,ERR', { kind: 'fault', fault: 'moduleError' }],
  ['$SYSTEM,ERR', { kind: 'fault', fault: 'systemError' }],
]);

export function parseMessage(text: string): Message | undefined {
  const fixed = FIXED.get(text);
  if (fixed) return fixed;
  let match = /^\$RESULT,(\d\.\d{3})-(OK|LOW|HIGH)$/.exec(text);
  // LOW is how the B-01 says "over the limit".
  if (match)
    return { kind: 'result', state: 'finished', outcome: match[2] === 'OK' ? 'pass' : 'fail', value: Number(match[1]) };
  match = /^\$U\/([MGB]),L\/(\d{3}),H\/(\d{3}),T\/(\d{4})$/.exec(text);
  if (match)
    return { kind: 'recall', unit: unitOf(match[1]), ...limits(match[2], match[3]), testCount: Number(match[4]) };
  match = /^\$L\/(\d{3}),H\/(\d{3})$/.exec(text);
  if (match) return { kind: 'limits', ...limits(match[1], match[2]) };
  if (/^\$(START|RESET|RECALL|CALL|UPDATE|ST[1-7])$/.test(text)) return { kind: 'command' };
  const page = parsePage(text);
  return page && { kind: 'page', ...page };
}

/** Whether a line that can't be used may be what is left of a result. */
export function resemblesResult(text: string): boolean {
  return /\$RES|ULT,|-(OK|LOW|HIGH)|FLOW/.test(text);
}

/** A limit as the tester writes it: three digits, in hundredths. */
export function hundredths(limit: number): string {
  return String(Math.round(limit * 100)).padStart(3, '0');
}

export function isReady(state: State | undefined): boolean {
  return state === 'ready' || state === 'calibrationDue';
}

/** Switched on, with no test under way. */
export function isWaiting(state: State | undefined): boolean {
  return state === 'preparing' || isReady(state);
}

export function isTesting(state: State | undefined): boolean {
  return state === 'blowing' || state === 'analysing';
}

/** In these it sends no lines, and only page 1 tells that it is there. */
export function isUnusable(state: State | undefined): boolean {
  return state === 'menu' || state === 'error';
}

/** The state that page 1 shows, if it is one that no repeated line tells. */
export function silentStateOn({ mode, step }: Page): State | undefined {
  if (mode === 'on') return step === 'blowing' || step === 'analysing' ? step : undefined;
  if (mode === 'error3') return 'error';
  return mode === null || mode === 'off' || mode === 'startingUp' ? undefined : 'menu';
}

function limits(first: string | undefined, second: string | undefined): { limit: number; limit2: number } {
  return { limit: Number(first) / 100, limit2: Number(second) / 100 };
}
