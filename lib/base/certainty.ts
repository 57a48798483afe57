// What is known for certain about a failed request. An error without a mark may have been carried out, whatever it
// says, and one that is given a note loses its mark.
import { FieldError, NotedError } from './errors';

/** `refused`: the device itself has turned the request down, and not just for being busy. */
export type Certainty = 'unsent' | 'refused';

const marks = new WeakMap<FieldError, Certainty>();

export function knownAs(certainty: Certainty, error: FieldError): FieldError {
  marks.set(error, certainty);
  return error;
}

/** A copy, as the same error may end other requests. */
export function asUnsent({ code, message }: FieldError): FieldError {
  return knownAs('unsent', new FieldError(code, message));
}

export function certaintyOf(error: FieldError): Certainty | undefined {
  return marks.get(error);
}

/** Whether a failed write has left the device as it was. A note may tell of earlier steps that went through. */
export function changedNothing(error: FieldError): boolean {
  if (error.code === 'BAD_INPUT' || marks.has(error)) return true;
  // A gateway's exception says nothing of the device behind it.
  if (error instanceof NotedError || error.message.includes('may have been carried out')) return false;
  return error.code === 'EXCEPTION' || error.code === 'REJECTED' || error.code === 'QUEUE_FULL';
}
