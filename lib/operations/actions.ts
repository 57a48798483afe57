// What a device can be asked to do, without any word of Node-RED.
import type { TimeLimit } from '../base/time-limit';
import { badInput } from '../base/errors';
import type { Title } from '../profile/format';

export interface DeviceEvent {
  event: string;
  payload?: unknown;
}

export interface ActionContext {
  /** The input message, for arguments that stand beside the payload. */
  readonly msg: Readonly<Record<string, unknown>>;
  /** Whether `msg.confirm` is true. */
  readonly confirmed: boolean;
  /** For long jobs: aborted by the `cancel` action and when the node closes, with a FieldError as its reason. */
  readonly signal: AbortSignal;
  /** How late its writes and commands may be sent. */
  readonly timeLimit: TimeLimit;
  /** Shows how far a long job is, from 0 to 1, in the node's status. */
  progress(fraction: number): void;
  /** Sends a copy of the input with these properties on output 2, ahead of the reply. */
  sendPart(properties: Record<string, unknown>): void;
  /** Gives the reply further properties beside its payload. */
  annotate(properties: Record<string, unknown>): void;
}

export interface Action {
  /** How the editor lists an action that is a device's own. */
  title?: Title;
  /** What it does that needs `msg.confirm`, to follow its name in a sentence: "restarts the device". */
  confirm?: string;
  /** It heeds `msg.verify`. */
  verifies?: boolean;
  /** Gives the reply's payload; `undefined` leaves the input's. Arguments are checked before anything is sent. */
  run(payload: unknown, context: ActionContext): Promise<unknown>;
}

export type Actions = Record<string, Action>;

export function requireConfirmation(confirmed: boolean, what: string): void {
  if (!confirmed) throw badInput(`${what}, so it needs msg.confirm = true.`);
}
