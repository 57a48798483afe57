// Leads a client's write back to the device that its point came from, when several are wired to one server.
import type { NodeMessage } from 'node-red';
import { changedNothing } from '../../lib/base/certainty';
import type { FieldError } from '../../lib/base/errors';
import { isRecord } from '../../lib/base/input';
import { cameFrom, runningUnits } from './origin';

/** `msg._write`, by which a server knows its write when it comes back. */
export interface WriteMark {
  id: string;
  points: string[];
  /** The device nodes that are known to be its source. */
  sources: string[];
  /** The device nodes that are the sources of other points. */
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
    const { route, origin } = this.heard.get(topic) ?? {};
    const units = runningUnits();
    const others = units.filter((unit) => this.sources.has(unit.topic) || this.heard.has(unit.topic));
    const notFor = new Set(others.map(({ nodeId }) => nodeId));
    const own = units.filter((unit) => unit.topic === topic || cameFrom({ _origin: origin }, unit.nodeId));
    const sources = [...new Set(own.map(({ nodeId }) => nodeId))];
    for (const nodeId of sources) notFor.delete(nodeId);
    return { route: { ...route, topic }, sources, notFor: [...notFor] };
  }
}

/**
 * Two devices of one model have the same points, and only the one that was meant may carry a write out. One without the
 * points must not fail it either, as the client would be told so while the right device carries it out.
 */
export function isForOtherDevice(msg: NodeMessage, nodeId: string, isWritable?: (point: string) => boolean): boolean {
  if (!isRecord(msg._write) || !isRecord(msg.payload)) return false;
  const { _write: mark, payload } = msg;
  const { sources, notFor, points } = mark;
  if (!Array.isArray(sources) || !Array.isArray(notFor) || !Array.isArray(points)) return false;
  const asked = points.filter((point): point is string => typeof point === 'string' && Object.hasOwn(payload, point));
  if (asked.length === 0) return false;
  if (notFor.includes(nodeId)) return true;
  return sources.length > 0 && !sources.includes(nodeId) && isWritable !== undefined && !asked.every(isWritable);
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
