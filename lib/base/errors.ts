import { inspect } from 'node:util';

export type ErrorCode =
  'BAD_INPUT' | 'OFFLINE' | 'TIMEOUT' | 'BAD_FRAME' | 'EXCEPTION' | 'REJECTED' | 'QUEUE_FULL' | 'CLOSED' | 'INTERNAL';

/** Text from a device or a user, made fit for a log: it can neither begin a line of its own nor steer a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\t\n\r\p{Zl}\p{Zp}]+/gu, ' ').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

/** The only kind of error that reaches a flow. Its message names the cause and the cure. */
export class FieldError extends Error {
  constructor(
    readonly code: ErrorCode,
    /** A list gives a line for each item. Whatever a text quotes, it stays one line. */
    message: string | string[],
  ) {
    super([message].flat().map(oneLine).join('\n'));
    // Enumerable, so that the message survives JSON.stringify and Node-RED's cloning.
    Object.defineProperty(this, 'message', { enumerable: true });
  }
}

export function badInput(message: string): FieldError {
  return new FieldError('BAD_INPUT', message);
}

export function closedError(): FieldError {
  return new FieldError('CLOSED', 'The node was stopped or redeployed. Send the message again once it runs.');
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : typeof error === 'string' ? error : inspect(error, { depth: 0 });
}

/** Anything else that is thrown is a fault of ours, and is never put down to the device. */
export function toFieldError(error: unknown): FieldError {
  if (error instanceof FieldError) return error;
  const place = error instanceof Error ? /\n\s*(at .*)/.exec(error.stack ?? '')?.[1] : undefined;
  const what = `${messageOf(error)}${place ? `, ${place}` : ''}`;
  return new FieldError(
    'INTERNAL',
    `Fieldline has a fault, and the device is not to blame (${what}). Please report it.`,
  );
}

export class NotedError extends FieldError {}

/** The same failure with more said about it, such as the state that a procedure left the device in. */
export function withNote(error: unknown, note: string): FieldError {
  const { code, message } = toFieldError(error);
  return new NotedError(code, `${message} ${note}`);
}
