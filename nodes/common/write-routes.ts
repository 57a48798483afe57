// Leads a client's write back to the device that its point came from, when several are wired to one server.
import type { NodeMessage } from 'node-red';
import { isRecord } from '../../lib/base/input';
import { cameFrom, runningUnits } from './origin';

/** `msg._write`, by which a server knows its write when it comes back. */
export interface WriteMark {
  id: string;
  points: string[];
  /** The device nodes that are the sources of other points. */
  notFor: string[];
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

  to(topic: string | undefined): { route: NodeMessage; notFor: string[] } {
    if (topic === undefined) return { route: {}, notFor: [] };
    const { route, origin } = this.heard.get(topic) ?? {};
    const units = runningUnits();
    const others = units.filter((unit) => this.sources.has(unit.topic) || this.heard.has(unit.topic));
    const notFor = new Set(others.map(({ nodeId }) => nodeId));
    for (const unit of units) {
      if (unit.topic === topic || cameFrom({ _origin: origin }, unit.nodeId)) notFor.delete(unit.nodeId);
    }
    return { route: { ...route, topic }, notFor: [...notFor] };
  }
}

/** Two devices of one model have the same points, and only the one that was meant may carry a write out. */
export function isForOtherDevice(msg: NodeMessage, nodeId: string): boolean {
  if (!isRecord(msg._write) || !isRecord(msg.payload)) return false;
  const { _write: mark, payload } = msg;
  const { notFor, points } = mark;
  if (!Array.isArray(notFor) || !Array.isArray(points) || !notFor.includes(nodeId)) return false;
  return points.some((point) => typeof point === 'string' && Object.hasOwn(payload, point));
}
