// What is known for certain about a failed request. An error without a mark may have been carried out, whatever it
// says, and one that is given a note loses its mark.
import type { FieldError } from './errors';

/** `refused`: the device itself has turned the request down, and not just for being busy. */
export type Certainty = 'unsent' | 'refused';

const marks = new WeakMap<FieldError, Certainty>();

export function knownAs(certainty: Certainty, error: FieldError): FieldError {
  marks.set(error, certainty);
  return error;
}

export function certaintyOf(error: FieldError): Certainty | undefined {
  return marks.get(error);
}
