// Leads a client's write back to the device that its point came from, when several are wired to one server.
import type { NodeMessage } from 'node-red';
import { changedNothing } from '../../lib/base/certainty';
import type { FieldError } from '../../lib/base/errors';
import { isRecord } from '../../lib/base/input';
import { cameFrom, runningUnits, spellOf } from './origin';

/** `msg._write`, by which a server knows its write when it comes back. */
export interface WriteMark {
  id: string;
  points: string[];
  /** The device nodes that are known to be its source. */
  sources: string[];
  /** While no source is known, the device nodes that are known not to be. */
  notFor: string[];
  /** Set by the device node at which it failed, as a Catch node passes on little of an error. */
  mayHaveRun?: boolean;
}

/** The properties by which an input chooses a device. Its reading still has them. */
const ROUTE = ['unitId', 'address', 'host', 'port'];
/** Past this many, the topic that was heard first is forgotten. */
const MAX_TOPICS = 20_000;

export class WriteRoutes {
  private readonly sources: ReadonlySet<string>;
  /** From the last reading of each topic. */
  private readonly heard = new Map<string, { route: NodeMessage; origin: unknown }>();

  constructor(sources: readonly string[]) {
    this.sources = new Set(sources);
  }

  hear(topic: string, reading: NodeMessage): void {
    const route: NodeMessage = {};
    for (const property of ROUTE) if (reading[property] !== undefined) route[property] = reading[property];
    this.heard.set(topic, { route, origin: reading._origin });
    if (this.heard.size > MAX_TOPICS) this.heard.delete(this.heard.keys().next().value ?? '');
  }

  to(topic: string | undefined): { route: NodeMessage } & Pick<WriteMark, 'sources' | 'notFor'> {
    if (topic === undefined) return { route: {}, sources: [], notFor: [] };
    const heard = this.heard.get(topic);
    const reading = { _origin: heard?.origin };
    const units = runningUnits();
    const own = units.filter((unit) => unit.topic === topic || cameFrom(reading, unit.nodeId));
    // A deploy may have given the unit another address since its last reading.
    const unitId = own.find((unit) => unit.topic === topic)?.unitId;
    const route = { ...heard?.route, ...(unitId === undefined ? {} : { unitId }), topic };
    if (own.length > 0) return { route, sources: nodesOf(own), notFor: [] };
    // Only a reading that the flow has made anew can be from a running node without showing it.
    const isUntraced = heard !== undefined && !spellOf(reading);
    const others = units.filter((unit) => !isUntraced || this.sources.has(unit.topic) || this.heard.has(unit.topic));
    return { route, sources: [], notFor: nodesOf(others) };
  }
}

function nodesOf(units: readonly { nodeId: string }[]): string[] {
  return [...new Set(units.map(({ nodeId }) => nodeId))];
}

/** Two devices of one model have the same points, and only the one that was meant may carry a write out. */
export function isForOtherDevice(msg: NodeMessage, nodeId: string): boolean {
  if (!isRecord(msg._write) || !isRecord(msg.payload)) return false;
  const { _write: mark, payload } = msg;
  const { sources, notFor, points } = mark;
  if (!Array.isArray(sources) || !Array.isArray(notFor) || !Array.isArray(points)) return false;
  // The flow has turned it into a write of other points, and so chooses the device itself.
  if (!points.some((point) => typeof point === 'string' && Object.hasOwn(payload, point))) return false;
  return sources.length > 0 ? !sources.includes(nodeId) : notFor.includes(nodeId);
}

export function markFailure(msg: NodeMessage, error: FieldError): void {
  const { _write: mark } = msg;
  // The flow may have tried it before.
  if (isRecord(mark)) msg._write = { ...mark, mayHaveRun: mark.mayHaveRun === true || !changedNothing(error) };
}

/** For a write that has come back with an error. One that the flow made itself is a refusal, unless it is a timeout. */
export function mayHaveRun({ _write: mark, error }: NodeMessage): boolean {
  if (isRecord(mark) && typeof mark.mayHaveRun === 'boolean') return mark.mayHaveRun;
  return isRecord(error) && error.code === 'TIMEOUT';
}
