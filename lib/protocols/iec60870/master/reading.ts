// The procedures that ask a station for its values.
import type { TimeLimit } from '../../../base/time-limit';
import { badInput } from '../../../base/errors';
import type { Priority } from '../../../line/session';
import type { Iec101Point } from '../map';
import type { Request } from './activation';
import { StationRefusal } from './pending-requests';
import type { MasterContext } from './context';
import { Gathering, type Selection, type Values } from './process-image';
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
  let objects = 0;
  if (master.link.isBroadcast) {
    await master.requests.broadcast(request);
    return { objects, terminated: false };
  }
  const isAnswer: Request['isAnswer'] = (asdu) => {
    if (asdu.cause !== cause && !master.link.isContinuous) return false;
    objects += asdu.objects.length;
    return true;
  };
  const termination = master.map.terminates(request.type) ?? 'maybe';
  const { terminated } = await master.requests.ask({ termination, isAnswer, ...request }, priority);
  return { objects, terminated };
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
): Promise<Interrogated> {
  const raw = (group || ALL_COUNTERS) | (COUNTER_MODES.indexOf(mode) << 6);
  // The other modes bring no data, and are only confirmed.
  const ending = mode === 'read' ? {} : { termination: false, isAnswer: undefined, timeLimit };
  const request = { type: TYPE.counterInterrogation, element: () => ({ raw }), ...ending };
  return interrogation(master, request, CAUSE.counters + group, 'request');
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
      (cause === CAUSE.request || master.link.isContinuous) && objects.some((object) => object.address === address);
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
  const points = master.usual.points.filter(({ spec }) => spec.onRequest);
  const [refusal] = (await readEach(master, addressesOf(master, points), 'poll')).values();
  if (refusal) throw refusal;
}

/**
 * Fresh values, all in one: the node's own points by an interrogation, and others by the read command. The ASDUs
 * that answer it are not published as well.
 */
export async function read(master: MasterContext, selection: Selection): Promise<Values> {
  if (master.link.isBroadcast) throw badInput('No station answers the broadcast address. Read with a station’s own.');
  const gathering = new Gathering(selection);
  await master.link.ensureStarted('request');
  master.tap = (report, kind, isAnswer) => {
    gathering.add(report, kind);
    return isAnswer;
  };
  try {
    const refusals = await fetch(master, selection);
    const [refusal] = refusals.values();
    if (refusal && Object.keys(gathering.values.payload).length === 0) throw refusal;
    const reason = (address = -1): string => (refusals.has(address) ? 'refused' : 'unread');
    // A profile may list more than this station is set up to send.
    const expected = selection.points.filter(({ spec }) => !selection.isOpen || spec.onRequest);
    for (const { name, spec } of expected) gathering.lack(name, reason(spec.address), spec.unit);
    for (const address of selection.addresses) gathering.lack(String(address), reason(address));
    return gathering.values;
  } finally {
    master.tap = undefined;
  }
}

async function fetch(master: MasterContext, selection: Selection): Promise<Map<number, StationRefusal>> {
  const { points, addresses, isOpen } = selection;
  const isUsual = selection === master.usual;
  if (!isUsual && master.map.takes(TYPE.read)) {
    try {
      return await readEach(master, [...addressesOf(master, points), ...addresses], 'request');
    } catch (error) {
      if (!(error instanceof StationRefusal) || error.causeOfTransmission === CAUSE.unknownCommonAddress) throw error;
    }
  }
  const apart = points.filter(({ spec }) => spec.onRequest);
  if (isOpen || addresses.length > 0 || apart.length < points.length) {
    const run = (): Promise<Interrogated> => interrogate(master, 0, 'request');
    await (isUsual ? master.interrogation.standIn(run) : run());
  }
  return readEach(master, addressesOf(master, apart), 'request');
}
