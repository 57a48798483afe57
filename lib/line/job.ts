import { asUnsent } from '../base/certainty';
import { type FieldError, withNote } from '../base/errors';
import { type Exchange, isHarmless } from './exchange';
import type { Session } from './session';

export const MAY_HAVE_RUN = 'The request had been sent, and may have been carried out.';

/** An exchange from its submission until its sender has the outcome, over however many attempts. */
export class Job {
  /** Its place among all jobs of the line, which the queue gives it. */
  order = 0;
  retriesLeft: number;
  attempts = 0;
  /** A lost connection is forgiven once, without using a retry. */
  hasLostConnection = false;
  /** The frame that an earlier attempt would not take, as it may have been a copy or a late answer. */
  suspect: Buffer | undefined;
  /** Its sender has the outcome, so it is never sent again. */
  ended = false;

  constructor(
    readonly session: Session,
    readonly exchange: Exchange,
    private readonly onValue: (value: unknown) => void,
    private readonly onError: (error: FieldError) => void,
  ) {
    this.retriesLeft = exchange.repeatable ? (exchange.retries ?? 0) : 0;
  }

  resolve(value: unknown): void {
    this.ended = true;
    this.onValue(value);
  }

  reject(error: FieldError): void {
    this.ended = true;
    this.onError(error);
  }

  /** Fails it for a cause outside its own exchange, and says if the device may have acted on it all the same. */
  interrupt(error: FieldError): void {
    if (isHarmless(this.exchange)) this.reject(error);
    else if (this.attempts > 0) this.reject(withNote(error, MAY_HAVE_RUN));
    else this.reject(asUnsent(error));
  }
}
