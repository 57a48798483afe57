export type ErrorCode =
  'BAD_INPUT' | 'OFFLINE' | 'TIMEOUT' | 'BAD_FRAME' | 'EXCEPTION' | 'REJECTED' | 'QUEUE_FULL' | 'CLOSED';

/** The only kind of error that reaches a flow. Its message names the cause and the cure. */
export class FieldError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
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
  return error instanceof Error ? error.message : String(error);
}

/** Anything else that is thrown while handling a device's answer means that the answer could not be used. */
export function toFieldError(error: unknown): FieldError {
  return error instanceof FieldError ? error : new FieldError('BAD_FRAME', messageOf(error));
}

/** The same failure with more said about it, such as the state that a procedure left the device in. */
export function withNote(error: unknown, note: string): FieldError {
  const { code, message } = toFieldError(error);
  return new FieldError(code, `${message} ${note}`);
}
