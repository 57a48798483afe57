import type { Session } from '../line/session';
import type { Station } from '../line/station';
import { REQUEST } from './frame';
import { Turns } from './turns';

export interface LinkListener {
  /** The link was started, for the first time or after an outage. */
  started(): void;
  /** A poll or a message was answered. */
  answered(): void;
  received(asdu: Buffer): void;
  /** Whether ASDUs with this common address are its own. */
  owns(commonAddress: number): boolean;
}

/** What all nodes that talk to one link address must agree on. */
export class LinkState {
  /** `broken`: a counted frame may or may not have reached the station. */
  phase: 'new' | 'up' | 'broken' = 'new';
  frameCount = true;
  lastRequest = REQUEST.class2;
  /** Tries at starting the link since it was last up. */
  tries = 0;
  accessDemand = false;
  full = false;
  /** A password is under way, and any answer may mirror it. */
  secret = false;
  lastAsdu: Buffer | undefined;
  /** The session of a procedure that must be able to finish while its node closes. All exchanges then use it. */
  held: Session | undefined;
  readonly holders = new Turns();
  readonly turns = new Turns();
  readonly listeners = new Set<LinkListener>();
}

const STATES = new WeakMap<Station, LinkState>();

/** The state lasts as long as the line, so that a redeployed node goes on where the old one stopped. */
export function linkStateOf(station: Station): LinkState {
  const state = STATES.get(station) ?? new LinkState();
  STATES.set(station, state);
  return state;
}
