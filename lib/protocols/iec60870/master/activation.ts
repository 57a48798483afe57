import type { TimeLimit } from '../../../base/time-limit';
import type { Asdu, InformationObject } from '../asdu/asdu';
import { CAUSE, isSwitching, SELECT, TYPE, typeOf } from '../asdu/types';

export interface Request {
  type: number;
  /** Activation unless given. */
  cause?: number;
  address?: number;
  /** Called as the request leaves, so that a time in it is fresh. */
  element?: () => Partial<Omit<InformationObject, 'address'>>;
  /**
   * Whether a termination follows the confirmation. `maybe` waits for one, and does without; `ifQueued` looks for one
   * only in the data that the station already has.
   */
  termination?: boolean | 'maybe' | 'ifQueued';
  /** The station only acknowledges it. */
  unconfirmed?: boolean;
  /** Whether process data is what the request asked for, which is as good as a confirmation. */
  isAnswer?: (asdu: Asdu) => boolean;
  /** It changes nothing, so its failure leaves no doubt. So is any request with `isAnswer`. */
  harmless?: boolean;
  secret?: boolean;
  /** What to check after a negative confirmation, where the usual advice would mislead. */
  advice?: string;
  timeLimit?: TimeLimit;
}

type State = 'unsent' | 'sent' | 'confirmed' | 'terminated' | 'refused' | 'deactivated';
type Event = 'left' | 'confirmation' | 'anotherStation' | 'answer' | 'termination' | 'refusal' | 'deactivation';

/** An ASDU that has no transition does not belong to the request. */
const TRANSITIONS: Record<State, Partial<Record<Event, State>>> = {
  unsent: { left: 'sent' },
  sent: { confirmation: 'confirmed', answer: 'confirmed', refusal: 'refused', deactivation: 'deactivated' },
  confirmed: {
    confirmation: 'confirmed',
    anotherStation: 'confirmed',
    answer: 'confirmed',
    termination: 'terminated',
    refusal: 'refused',
    deactivation: 'deactivated',
  },
  terminated: { anotherStation: 'confirmed' },
  refused: {},
  deactivated: {},
};

const REFUSALS: Record<number, [what: string, advice: string]> = {
  [CAUSE.confirmation]: [
    'negative confirmation (cause 7)',
    'Check that it is permitted now, and whether it needs select',
  ],
  [CAUSE.deactivated]: ['negative confirmation (cause 9)', 'Check that it is still selected or running'],
  [CAUSE.termination]: ['negative termination (cause 10), so it was refused or failed', 'Check the equipment'],
  [CAUSE.unknownType]: ['unknown type (cause 44)', 'Check the station’s interoperability list'],
  [CAUSE.unknownCause]: ['unknown cause of transmission (cause 45)', 'Check the station’s interoperability list'],
  [CAUSE.unknownCommonAddress]: ['unknown common address (cause 46)', 'Check commonAddress and its size'],
  [CAUSE.unknownAddress]: ['unknown information object address (cause 47)', 'Check the address and its type'],
};

export function isRefusal({ negative, cause }: Asdu): boolean {
  return negative === true || (cause >= CAUSE.unknownType && cause <= CAUSE.unknownAddress);
}

export function refusalInWords(cause: number, ownAdvice?: string): string {
  const [what = `negative answer (cause ${cause})`, usual] = REFUSALS[cause] ?? [];
  const advice = cause < CAUSE.unknownType ? (ownAdvice ?? usual) : usual;
  return advice ? `${what}. ${advice}` : what;
}

/** One request, and what the station has said to it so far. */
export class Activation {
  state: State = 'unsent';
  confirmation: InformationObject | undefined;
  confirmedAt = 0;
  /** The cause of the negative answer, once it is `refused`. */
  refusal = 0;
  /** When an ASDU last belonged to it, by `performance.now()`. */
  heardAt = -Infinity;
  /** How many ASDUs of process data answered it, and how many objects they held. */
  answers = 0;
  objects = 0;
  /** The objects that came between its confirmation and its termination with another cause. */
  otherObjects = 0;
  /** The object as it left. */
  private sent: InformationObject | undefined;
  /** The common addresses that have confirmed it, and whether each has terminated it. */
  private readonly stations = new Map<number, boolean>();

  /** `globalAddress` is the common address of all stations. */
  constructor(
    readonly request: Request,
    private readonly globalAddress: number,
  ) {}

  get title(): string {
    const { type, cause, address } = this.request;
    const isSelection = this.sent && selects(type, this.sent);
    const step = cause === CAUSE.deactivation ? 'deactivation of the ' : isSelection ? 'selection of the ' : '';
    return `the ${step}${typeOf(type).title}${hasAddress(type) ? ` for address ${address}` : ''}`;
  }

  leave(object: InformationObject | undefined): void {
    this.sent = object;
    this.on('left');
  }

  /** True if the process data answers this request. */
  hearData(asdu: Asdu): boolean {
    if (!this.request.isAnswer?.(asdu) || !this.on('answer')) {
      if (this.state === 'confirmed') this.otherObjects += asdu.objects.length;
      return false;
    }
    this.answers++;
    this.objects += asdu.objects.length;
    return true;
  }

  /** True if the ASDU is the station's word on this request. */
  hearMirror(asdu: Asdu): boolean {
    const { sent, request } = this;
    const { type } = request;
    const { cause, commonAddress, objects } = asdu;
    const [object] = objects;
    if (!sent || !object || asdu.type !== type) return false;
    if (object.address !== sent.address && hasAddress(type)) return false;
    // A late answer to an earlier command must not pass for this one's: not a selection's, nor the opposite state's.
    const differs = (isSwitching(typeOf(type)) || type === TYPE.interrogation) && object.raw !== sent.raw;
    const deactivates = request.cause === CAUSE.deactivation;
    if (cause === CAUSE.deactivated && !deactivates) return !asdu.negative && this.on('deactivation');
    if (deactivates && (cause === CAUSE.termination || (cause === CAUSE.confirmation && !asdu.negative))) return false;
    if (isRefusal(asdu)) {
      if (differs || !this.on('refusal')) return false;
      this.refusal = cause;
      return true;
    }
    if (cause === CAUSE.termination) return this.hearTermination(commonAddress);
    if (cause !== CAUSE.confirmation && cause !== CAUSE.deactivated) return false;
    if (!deactivates && (differs || selects(type, object) !== selects(type, sent))) return false;
    // Only its value answers a read command.
    if (type === TYPE.read) return true;
    const isNew = this.state !== 'sent' && !this.stations.has(commonAddress);
    if (!this.on(isNew ? 'anotherStation' : 'confirmation')) return false;
    if (commonAddress !== this.globalAddress) this.stations.set(commonAddress, false);
    this.confirmation = object;
    this.confirmedAt = Date.now();
    return true;
  }

  private hearTermination(commonAddress: number): boolean {
    if (this.state !== 'confirmed') return false;
    this.stations.set(commonAddress, true);
    const haveAll = commonAddress === this.globalAddress || [...this.stations.values()].every(Boolean);
    return this.on(haveAll ? 'termination' : 'anotherStation');
  }

  private on(event: Event): boolean {
    const next = TRANSITIONS[this.state][event];
    if (!next) return false;
    this.state = next;
    this.heardAt = performance.now();
    return true;
  }
}

/** The others concern the whole station. */
function hasAddress(type: number): boolean {
  return typeOf(type).role !== 'system' || type === TYPE.read;
}

function selects(type: number, { qualifier }: InformationObject): boolean {
  return typeOf(type).role === 'command' && (qualifier & SELECT) !== 0;
}
