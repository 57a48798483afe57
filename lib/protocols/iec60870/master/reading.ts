// The procedures that ask a station for its values.
import type { TimeLimit } from '../../../base/time-limit';
import { badInput, FieldError } from '../../../base/errors';
import type { Priority } from '../../../line/session';
import type { Iec101Point } from '../map';
import type { Request } from './activation';
import { StationRefusal } from './pending-requests';
import type { MasterContext } from './context';
import { Gathering } from './gathering';
import type { Values } from './process-image';
import type { Selection } from './selection';
import { ALL_COUNTERS, CAUSE, TYPE } from '../asdu/types';

/** What a counter interrogation does, by its code. */
export const COUNTER_MODES = ['read', 'freeze', 'freezeAndReset', 'reset'] as const;

export interface Interrogated {
  /** How many information objects came. */
  objects: number;
  terminated: boolean;
}

async function interrogation(
  master: MasterContext,
  request: Request,
  cause: number,
  priority: Priority,
): Promise<Interrogated> {
  if (master.link.isBroadcast) {
    await master.requests.broadcast(request);
    return { objects: 0, terminated: false };
  }
  const isAnswer: Request['isAnswer'] = (asdu) => asdu.cause === cause || master.options.continuous;
  const termination = master.map.terminates(request.type) ?? 'maybe';
  master.data.endRound();
  const { objects, otherObjects, state } = await master.requests.ask({ termination, isAnswer, ...request }, priority);
  master.data.endRound();
  // Beside answers with the right cause, those with another are events that came in between.
  return { objects: objects || otherObjects, terminated: state === 'terminated' };
}

/** Group 0 is the whole station. */
export function interrogate(master: MasterContext, group: number, priority: Priority): Promise<Interrogated> {
  const raw = CAUSE.interrogated + group;
  return interrogation(master, { type: TYPE.interrogation, element: () => ({ raw }) }, raw, priority);
}

export function interrogateCounters(
  master: MasterContext,
  group: number,
  mode: (typeof COUNTER_MODES)[number],
  timeLimit?: TimeLimit,
  priority: Priority = 'request',
): Promise<Interrogated> {
  const raw = (group || ALL_COUNTERS) | (COUNTER_MODES.indexOf(mode) << 6);
  // The other modes bring no data, and are only confirmed.
  const ending = mode === 'read' ? {} : { termination: false, isAnswer: undefined, timeLimit };
  const request = { type: TYPE.counterInterrogation, element: () => ({ raw }), ...ending };
  return interrogation(master, request, CAUSE.counters + group, priority);
}

/** Sends the read command for each address, and gives the refusals by address. */
async function readEach(
  master: MasterContext,
  addresses: number[],
  priority: Priority,
): Promise<Map<number, StationRefusal>> {
  const refusals = new Map<number, StationRefusal>();
  for (const address of new Set(addresses)) {
    const isAnswer: Request['isAnswer'] = ({ cause, objects }) =>
      (cause === CAUSE.request || master.options.continuous) && objects.some((object) => object.address === address);
    try {
      await master.requests.ask({ type: TYPE.read, cause: CAUSE.request, address, isAnswer }, priority);
    } catch (error) {
      const concernsAll = !(error instanceof StationRefusal) || (error.isFinal && !isUnknownAddress(error));
      if (concernsAll) throw error;
      refusals.set(address, error);
    }
  }
  return refusals;
}

function isUnknownAddress(error: StationRefusal): boolean {
  return error.causeOfTransmission === CAUSE.unknownAddress;
}

function addressesOf(master: MasterContext, points: Iec101Point[]): number[] {
  // What the values depend on comes first.
  return master.map.points
    .withNeeds(points)
    .reverse()
    .flatMap(({ spec }) => spec.address ?? []);
}

/** Asks for the node's points that no interrogation has. Their values go out like any others. */
export async function pollByReading(master: MasterContext): Promise<void> {
  const points = master.usual.by('read');
  const [refusal] = (await readEach(master, addressesOf(master, points), 'poll')).values();
  if (refusal) throw refusal;
}

/** The node's own interrogation. Afterwards its health says which of its named points the station has not sent. */
export async function refresh(master: MasterContext): Promise<void> {
  const { usual } = master;
  const gathering = new Gathering(usual);
  try {
    await master.data.gather(gathering, false, async () => {
      await interrogate(master, 0, 'poll');
      await fetchLacking(master, usual, gathering, 'poll');
    });
  } finally {
    noteMissing(master, gathering);
  }
}

function noteMissing({ usual, link, health }: MasterContext, gathering: Gathering): void {
  if (usual.isOpen || !link.isUp) return;
  const named = [...usual.by('interrogation').map(({ name }) => name), ...usual.addresses.map(String)];
  health.setMissing(named.filter((name) => !gathering.has(name)));
}

/** The station is there, and has refused or ignored a request. */
function isStationsAnswer({ link }: MasterContext, error: unknown): boolean {
  return link.isUp && error instanceof FieldError && error.code !== 'CLOSED';
}

/** Asks in other ways for the named points that an interrogation has left out. The station may well know none. */
async function fetchLacking(
  master: MasterContext,
  selection: Selection,
  gathering: Gathering,
  priority: Priority,
): Promise<void> {
  const { map, link, options } = master;
  if (selection.isOpen || link.isBroadcast || options.continuous) return;
  const lacking = (): Iec101Point[] => selection.by('interrogation').filter(({ name }) => !gathering.has(name));
  const unlessGone = (error: unknown): void => {
    if (!isStationsAnswer(master, error)) throw error;
  };
  if (map.takes(TYPE.counterInterrogation) && lacking().some(({ kind }) => kind === 'counter')) {
    await interrogateCounters(master, 0, 'read', undefined, priority).catch(unlessGone);
  }
  const numbered = selection.addresses.filter((address) => !gathering.has(String(address)));
  const addresses = [...addressesOf(master, lacking()), ...numbered];
  if (map.takes(TYPE.read)) await readEach(master, addresses, priority).catch(unlessGone);
}

/**
 * Fresh values, all in one: the node's own points by an interrogation, and others by the read command. The ASDUs
 * that answer it are not published as well.
 */
export async function read(master: MasterContext, selection: Selection): Promise<Values> {
  const { link, data, health, map } = master;
  if (link.isBroadcast) throw badInput('No station answers the broadcast address. Read with a station’s own.');
  const gathering = new Gathering(selection);
  await link.start('request');
  const refusals = await data
    .gather(gathering, true, () => askFor(master, selection, gathering))
    .catch((error: unknown) => {
      throw (link.isUp && health.wrongSizes) || error;
    });
  const failure = health.wrongSizes ?? [...refusals.values()][0];
  if (failure && gathering.isEmpty) throw failure;
  if (selection === master.usual) noteMissing(master, gathering);
  const reason = (address = -1): string => (refusals.has(address) ? 'refused' : 'unread');
  // A profile may list more than this station is set up to send.
  const expected = selection.points.filter((point) => !selection.isOpen || map.sourceOf(point) === 'read');
  return gathering.result([
    ...expected.map(({ name, spec }) => ({ name, quality: reason(spec.address), unit: spec.unit })),
    ...selection.addresses.map((address) => ({ name: String(address), quality: reason(address) })),
  ]);
}

/** Gives the refusals of read commands, by address. */
async function askFor(
  master: MasterContext,
  selection: Selection,
  gathering: Gathering,
): Promise<Map<number, StationRefusal>> {
  const { points, addresses, isOpen } = selection;
  const isUsual = selection === master.usual;
  const [counters, apart] = [selection.by('counters'), selection.by('read')];
  if (counters.length > 0) {
    // A station that is set up without counters still has its other values.
    await interrogateCounters(master, 0, 'read').catch((error: unknown) => {
      if (counters.length === points.length || !isStationsAnswer(master, error)) throw error;
    });
  }
  if (!isUsual && master.map.takes(TYPE.read)) {
    try {
      const others = points.filter((point) => !counters.includes(point));
      return await readEach(master, [...addressesOf(master, others), ...addresses], 'request');
    } catch (error) {
      if (!(error instanceof StationRefusal) || error.causeOfTransmission === CAUSE.unknownCommonAddress) throw error;
    }
  }
  if (isOpen || addresses.length > 0 || apart.length + counters.length < points.length) {
    const run = (): Promise<Interrogated> => interrogate(master, 0, 'request');
    await (isUsual ? master.interrogation.standIn(run) : run());
    await fetchLacking(master, selection, gathering, 'request');
  }
  return readEach(master, addressesOf(master, apart), 'request');
}
