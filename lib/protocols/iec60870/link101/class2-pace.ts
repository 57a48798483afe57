// Tells a station that is emptying a queue from one that answers every poll with its present values.
import { decodeAsdu, type Sizes } from '../asdu/asdu';
import { CAUSE, isMeasured, typeOf } from '../asdu/types';

type State =
  /** It has never run out of data. */
  | 'untried'
  /** It has, so what it sends comes from a queue. */
  | 'queueing'
  /** It went on repeating itself, and gets one poll in an interval until its next trial. */
  | 'endless';

/** How many new values for the same objects a station may send in a row. */
const ALLOWANCE = { untried: 256, queueing: 100_000 };
/** The same values again count as this many. */
const REPEAT_COST = 16;
/** Cyclic values are what an endless station sends, and it too may have had none for a moment, as when it started. */
const CYCLIC_COST = 100;
const FIRST_TRIAL_MS = 60_000;
/** Each failed trial doubles the pause before the next, and its allowance, this many times. */
const MAX_DOUBLINGS = 5;
const MAX_REMEMBERED = 1000;

export class Class2Pace {
  private state: State = 'untried';
  private spent = 0;
  private doublings = -1;
  private trialAt = 0;
  /** The values last sent, by the type and addresses of their ASDU. */
  private readonly seen = new Map<string, string>();

  /** Takes the answer to a class 2 poll. True if the next should follow at once. */
  hasMore(asdu: Buffer | undefined, sizes: Sizes): boolean {
    if (!asdu) {
      this.doublings = -1;
      this.enter('queueing');
      return false;
    }
    if (this.state === 'endless') {
      if (performance.now() < this.trialAt) return false;
      this.enter('untried');
    }
    this.spent += this.costOf(asdu, sizes);
    const allowance = this.state === 'queueing' ? ALLOWANCE.queueing : ALLOWANCE.untried * 2 ** (this.doublings + 1);
    if (this.spent < allowance) return true;
    this.doublings = Math.min(this.doublings + 1, MAX_DOUBLINGS - 1);
    this.trialAt = performance.now() + FIRST_TRIAL_MS * 2 ** this.doublings;
    this.enter('endless');
    return false;
  }

  private enter(state: State): void {
    this.state = state;
    this.spent = 0;
    this.seen.clear();
  }

  private costOf(bytes: Buffer, sizes: Sizes): number {
    const asdu = decodeAsdu(bytes, sizes);
    if (!asdu) return REPEAT_COST;
    const { type, cause, commonAddress, objects } = asdu;
    const key = `${type} ${commonAddress} ${objects[0]?.address} ${objects.length}`;
    const [before, now] = [this.seen.get(key), objects.map(({ raw }) => raw).join()];
    if (this.seen.size >= MAX_REMEMBERED) this.seen.clear();
    this.seen.set(key, now);
    const isCyclic = cause === CAUSE.periodic || cause === CAUSE.background;
    const cost = isCyclic && this.state === 'queueing' ? CYCLIC_COST : 1;
    if (before === now) return Math.max(cost, REPEAT_COST);
    const isChangeOfState = cause === CAUSE.spontaneous && !isMeasured(typeOf(type).kind);
    return before === undefined || isChangeOfState ? 0 : cost;
  }
}
