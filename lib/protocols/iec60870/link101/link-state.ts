import type { Line } from '../../../line/line';
import type { Session } from '../../../line/session';
import type { DeviceState } from '../../../line/device-state';
import { LinkUsers } from '../link';
import { Class2Pace } from './class2-pace';
import { REQUEST } from './frame';
import { SerialQueue } from '../../../base/serial-queue';

/** What all nodes that talk to one link address must agree on. */
export class LinkState extends LinkUsers {
  /** `broken`: a counted frame may or may not have reached the station. */
  phase: 'new' | 'up' | 'broken' = 'new';
  frameCount = true;
  lastRequest = REQUEST.class2;
  /** Tries at starting the link since it was last up. */
  tries = 0;
  accessDemand = false;
  full = false;
  /** The last class 2 poll brought data, and there may be more. */
  hasClass2 = false;
  pace = new Class2Pace();
  /** When its last node left it while it was up. */
  leftAt = -Infinity;
  /** How many passwords are under way, which any answer may mirror. */
  secrets = 0;
  lastAsdu: Buffer | undefined;
  /** The session of a procedure that must be able to finish while its node closes. All exchanges then use it. */
  held: Session | undefined;
  /** Procedures that hold the station take turns here. */
  readonly holders = new SerialQueue();
  /** Counted frames go one at a time, as each needs the outcome of the one before. */
  readonly turns = new SerialQueue();
}

const STATES = new WeakMap<DeviceState, LinkState>();

/** Long enough for a deploy, and too short for the station to have been replaced. */
export const HANDOVER_MS = 60_000;
type Progress = Pick<LinkState, 'phase' | 'frameCount' | 'lastRequest' | 'lastAsdu' | 'pace' | 'leftAt'>;
/** Where the links that lost their last node stood, by port and address. */
const HANDED_OVER = new Map<string, { progress: Progress; at: number }>();

function placeOf({ transport }: Line, station: DeviceState): string {
  return `${transport.name}/${station.key}`;
}

/** A redeployed node goes on where the old one stopped, also when its connection was redeployed with it. */
export function linkStateOf(line: Line, station: DeviceState): LinkState {
  forgetOldHandovers();
  const place = placeOf(line, station);
  const state = STATES.get(station) ?? Object.assign(new LinkState(), HANDED_OVER.get(place)?.progress);
  HANDED_OVER.delete(place);
  STATES.set(station, state);
  return state;
}

export function handOver(
  line: Line,
  station: DeviceState,
  { phase, frameCount, lastRequest, lastAsdu, pace, leftAt }: LinkState,
): void {
  // A simulated station ends with its line.
  if (phase !== 'broken' || line.isSimulated) return;
  const progress = { phase, frameCount, lastRequest, lastAsdu, pace, leftAt };
  HANDED_OVER.set(placeOf(line, station), { progress, at: performance.now() });
}

function forgetOldHandovers(): void {
  const since = performance.now() - HANDOVER_MS;
  for (const [place, { at }] of HANDED_OVER) if (at < since) HANDED_OVER.delete(place);
}
