import type { TimeLimit } from '../../../base/time-limit';
import type { Asdu, InformationObject } from '../asdu/asdu';
import { CAUSE, SELECT, TYPE, typeOf } from '../asdu/types';

export interface Request {
  type: number;
  /** Activation unless given. */
  cause?: number;
  address?: number;
  /** Called as the request leaves, so that a time in it is fresh. */
  element?: () => Partial<Omit<InformationObject, 'address'>>;
  /**
   * Whether a termination follows the confirmation. `maybe` waits for one, and does without; `ifQueued` looks for one
   * only in the class 1 data that the station already has.
   */
  termination?: boolean | 'maybe' | 'ifQueued';
  /** The station only acknowledges it. */
  unconfirmed?: boolean;
  /** Whether process data is what the request asked for, which is as good as a confirmation. */
  isAnswer?: (asdu: Asdu) => boolean;
  /** It changes nothing, so its failure leaves no doubt. So is any request with `isAnswer`. */
  harmless?: boolean;
  secret?: boolean;
  timeLimit?: TimeLimit;
}

const REFUSALS: Record<number, string> = {
  [CAUSE.confirmation]: 'negative confirmation (cause 7). Check that it is permitted now, and whether it needs select',
  [CAUSE.termination]: 'negative termination (cause 10), so it was refused or failed. Check the equipment',
  [CAUSE.unknownType]: 'unknown type (cause 44). Check the station’s interoperability list',
  [CAUSE.unknownCause]: 'unknown cause of transmission (cause 45). Check the station’s interoperability list',
  [CAUSE.unknownCommonAddress]: 'unknown common address (cause 46). Check commonAddress and its size',
  [CAUSE.unknownAddress]: 'unknown information object address (cause 47). Check the address and its type',
};

export function isRefusal({ negative, cause }: Asdu): boolean {
  return negative === true || (cause >= CAUSE.unknownType && cause <= CAUSE.unknownAddress);
}

export function refusalInWords(cause: number): string {
  return REFUSALS[cause] ?? `negative answer (cause ${cause})`;
}

/** One request, and what the station has said to it so far. */
export class Activation {
  /** The object as it left, once it has. Nothing that came before can answer it. */
  sent: InformationObject | undefined;
  confirmed = false;
  confirmation: InformationObject | undefined;
  confirmedAt = 0;
  terminated = false;
  /** The cause of a negative answer. */
  refusal: number | undefined;
  /** Counts the ASDUs that belonged to it. */
  progress = 0;
  /** Counts those of them that were process data. */
  answers = 0;

  constructor(readonly request: Request) {}

  get title(): string {
    const { title, role } = typeOf(this.request.type);
    const hasAddress = role !== 'system' || this.request.type === TYPE.read;
    return `the ${this.sent && selects(this.request.type, this.sent) ? 'selection of the ' : ''}${title}${
      hasAddress ? ` for address ${this.request.address}` : ''
    }`;
  }

  /** True if the ASDU belongs to this request. */
  hear(asdu: Asdu): boolean {
    if (!this.sent || !this.take(asdu, this.sent)) return false;
    this.progress++;
    return true;
  }

  private take(asdu: Asdu, sent: InformationObject): boolean {
    const { type, isAnswer } = this.request;
    if (asdu.type !== type) {
      if (typeOf(asdu.type).role !== 'monitor' || !isAnswer?.(asdu)) return false;
      this.answers++;
      return (this.confirmed = true);
    }
    const [object] = asdu.objects;
    const { role, coding } = typeOf(type);
    if (!object || (object.address !== sent.address && (role !== 'system' || type === TYPE.read))) return false;
    // A late answer to an earlier command must not pass for this one's: not a selection's, nor the opposite state's.
    const isState = role === 'command' && coding.size === 1;
    const differs = (isState || type === TYPE.interrogation) && object.raw !== sent.raw;
    if (isRefusal(asdu)) {
      if (differs) return false;
      this.refusal = asdu.cause;
    } else if (asdu.cause === CAUSE.termination && this.confirmed) {
      this.terminated = true;
    } else if (asdu.cause === CAUSE.confirmation && !differs && selects(type, object) === selects(type, sent)) {
      this.confirmed = true;
      this.confirmation = object;
      this.confirmedAt = Date.now();
    } else {
      return false;
    }
    return true;
  }
}

function selects(type: number, { qualifier }: InformationObject): boolean {
  return typeOf(type).role === 'command' && (qualifier & SELECT) !== 0;
}
