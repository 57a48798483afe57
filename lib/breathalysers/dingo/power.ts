// Switching a Dingo on and off. Neither command has an answer: the state lines tell whether it worked.
import { FieldError } from '../../base/errors';
import type { Wait } from '../in-time';
import { isReady, isTesting, type State } from './messages';
import type { Tester } from './tester';

/** Long enough for two state lines of a tester that is off. */
export const SWITCH_MS = 4500;

const STATE_WORDS: Record<State, string> = {
  off: 'off',
  preparing: 'still preparing',
  ready: 'on',
  calibrationDue: 'on',
  blowing: 'in a test',
  analysing: 'in a test',
  finished: 'showing a result',
  blowError: 'showing a blow error',
  menu: 'in its settings menu',
  error: 'showing error 3',
};

/** `rule` says when the tester does take the command. */
export function forbidden(state: State | undefined, rule: string): FieldError {
  return state
    ? new FieldError('REJECTED', `The Dingo is ${STATE_WORDS[state]}, and ${rule}.`)
    : new FieldError('TIMEOUT', 'The Dingo does not tell its state. Check its power and its cable.');
}

export function ignored(tester: Tester, command: string): FieldError {
  return forbidden(tester.state, `did not obey ${command}. Allow remote control in its extra settings`);
}

/** Waits for the next state line when the state is not known. */
export async function knownState(tester: Tester, signal: AbortSignal): Promise<State | undefined> {
  if (tester.lineError) throw tester.lineError;
  await tester.until(() => tester.state !== undefined, SWITCH_MS, signal);
  return tester.state;
}

export async function switchOn(tester: Tester, wait: Wait): Promise<void> {
  const { signal } = wait;
  const isOn = (): boolean => tester.state !== undefined && tester.state !== 'off';
  if (isOn()) return;
  await tester.command('$START', wait);
  if (!(await tester.until(isOn, SWITCH_MS, signal))) throw ignored(tester, '$START');
}

export async function switchOff(tester: Tester, wait: Wait): Promise<void> {
  const { signal } = wait;
  const isOff = (): boolean => tester.state === 'off';
  const state = await knownState(tester, signal);
  if (state && !isTesting(state)) await tester.until(() => isOff() || isReady(tester.state), SWITCH_MS, signal);
  if (isOff()) return;
  if (!isReady(tester.state)) throw forbidden(tester.state, 'can be switched off only when it is ready for a test');
  await tester.command('$RESET', wait);
  if (!(await tester.until(isOff, SWITCH_MS, signal))) throw ignored(tester, '$RESET');
}
