// Clients' writes on their way through the flow: `writes`, `writablePoints` and `writeTimeout`.
import { randomUUID } from 'node:crypto';
import type { NodeMessage } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { isRecord, MAX_DURATION_MS, readChoice, readInteger, readNames, show } from '../../lib/base/input';
import { PatientTimer } from '../../lib/base/patient-timer';
import type { DeviceEvent } from '../../lib/operations/actions';
import type { ClientWrites, Refusal, RefusalReason, WriteOutcome, Writer } from '../../lib/operations/client-writes';
import { type ServedValues, sourceOf } from '../../lib/operations/served-values';
import type { Value } from '../../lib/profile/format';
import type { Point } from '../../lib/profile/point';
import type { PointSet } from '../../lib/profile/point-set';
import { mayHaveRun, type WriteMark, WriteRoutes } from './write-routes';

const MAX_PENDING = 100;

export interface WriteConfig<P> {
  mode: 'refuse' | 'forward' | 'accept';
  writable: ReadonlySet<P>;
  timeoutMs: number;
}

export function readWriteConfig<P extends Point>(
  config: Record<string, unknown>,
  points: PointSet<P>,
  { isBuiltin, canAccept }: { isBuiltin: boolean; canAccept: boolean },
): WriteConfig<P> {
  const named = readNames('writablePoints', config.writablePoints)?.map((name) => points.get(name));
  const readOnly = named?.find(({ spec }) => !spec.writable);
  if (readOnly) throw badInput(`writablePoints has ${readOnly.name}, which the profile does not make writable.`);
  const modes = canAccept ? (['refuse', 'forward', 'accept'] as const) : (['refuse', 'forward'] as const);
  return {
    mode: readChoice('writes', config.writes, modes, 'refuse'),
    writable: new Set(named ?? (isBuiltin ? [] : points.all.filter(({ spec }) => spec.writable))),
    timeoutMs: readInteger('writeTimeout', config.writeTimeout, { min: 1, max: MAX_DURATION_MS, fallback: 10_000 }),
  };
}

export interface WriteOutputs {
  sendWrite(msg: NodeMessage): void;
  sendEvent(event: DeviceEvent): void;
}

export class ServerWrites<P extends Point> implements ClientWrites<P> {
  readonly routes: WriteRoutes;
  /** By the id in each message's mark. An id is good for one reply. */
  private readonly pending = new Map<string, (reply: NodeMessage | undefined) => void>();
  private closed = false;

  constructor(
    private readonly values: ServedValues<P>,
    private readonly config: WriteConfig<P>,
    private readonly outputs: WriteOutputs,
  ) {
    this.routes = new WriteRoutes(values.points.all.flatMap((point) => sourceOf(point).topic ?? []));
  }

  isWritable(point: P): boolean {
    const { mode, writable } = this.config;
    return writable.has(point) && (mode === 'forward' || (mode === 'accept' && point.spec.source === undefined));
  }

  check(values: ReadonlyMap<P, Value>, writer: Writer): Refusal | undefined {
    const refuse = (reason: RefusalReason, message: string): Refusal => this.refuse(values, writer, reason, message);
    if (this.config.mode === 'refuse') return refuse('forbidden', 'The server takes no writes. See its writes.');
    if (!writer.mayWrite) return refuse('forbidden', 'This client may only read. See the listener’s allow.');
    for (const [point, value] of values) {
      const { name, spec } = point;
      if (!this.config.writable.has(point)) return refuse('forbidden', `${name} is not among the writablePoints.`);
      if (!this.isWritable(point)) return refuse('forbidden', `${name} has a source, so it needs writes: forward.`);
      const { otherUnit } = this.values.get(point);
      if (otherUnit) return refuse('failed', `${name} is in ${spec.unit}, and its source in ${otherUnit}.`);
      const isOutside = typeof value === 'number' && (value < (spec.min ?? value) || value > (spec.max ?? value));
      if (value === null || isOutside) return refuse('badValue', `${name} can’t take this value.`);
    }
    const isBusy = this.closed || this.pending.size >= MAX_PENDING;
    return isBusy ? refuse('busy', `${MAX_PENDING} writes await their replies, or the node is stopping.`) : undefined;
  }

  async write(values: ReadonlyMap<P, Value>, writer: Writer, waitedMs = 0): Promise<WriteOutcome> {
    const refusal = this.check(values, writer);
    if (refusal) return refusal;
    const isAccepted = this.config.mode === 'accept';
    const leftMs = Math.round(this.config.timeoutMs - waitedMs);
    // Its client may long have told the operator that it failed.
    if (!isAccepted && leftMs <= 0)
      return this.refuse(values, writer, 'busy', 'Earlier writes took all its writeTimeout.');
    const deadline = Date.now() + leftMs;
    const parts = this.byTopic(values);
    if (isAccepted) for (const [point, value] of values) this.values.hold(point, value);
    let isBegun = false;
    // One device after the other, so that nothing follows a part that has failed.
    for (const [topic, payload] of parts) {
      const { route, ...takers } = this.routes.to(topic);
      const mark: WriteMark = { id: randomUUID(), points: Object.keys(payload), ...takers };
      const msg = { ...route, action: 'write', payload, client: writer.name, _write: mark };
      if (isAccepted) {
        this.outputs.sendWrite(msg);
        continue;
      }
      const reply = await this.forward({ ...msg, deadline }, mark.id, deadline);
      if (!reply) return this.unknown(values, writer, 'No reply came in time.');
      if (reply.error !== undefined && reply.error !== null) {
        const message = textOf(reply.error);
        if (isBegun) return this.unknown(values, writer, `Only a part was written. ${message}`);
        return mayHaveRun(reply)
          ? this.unknown(values, writer, message)
          : this.refuse(values, writer, 'failed', message);
      }
      isBegun = true;
    }
    return { state: 'done' };
  }

  refuse(values: ReadonlyMap<P, Value>, writer: Writer, reason: RefusalReason, message: string): Refusal {
    const payload = { client: writer.name, values: shown(values), reason, message };
    this.outputs.sendEvent({ event: 'writeRefused', payload });
    return { state: 'refused', reason, message };
  }

  /** A reply that comes late, twice, or for another server, changes nothing. */
  takeReply(msg: NodeMessage): void {
    const id = isRecord(msg._write) ? msg._write.id : undefined;
    if (typeof id === 'string') this.pending.get(id)?.(msg);
  }

  close(): void {
    this.closed = true;
    for (const settle of this.pending.values()) settle(undefined);
  }

  private byTopic(values: ReadonlyMap<P, Value>): Map<string | undefined, Record<string, Value>> {
    const parts = new Map<string | undefined, Record<string, Value>>();
    for (const [point, value] of values) {
      const { name, topic = this.values.get(point).feed?.topic } = sourceOf(point);
      parts.set(topic, Object.assign(parts.get(topic) ?? {}, { [name]: value }));
    }
    return parts;
  }

  private forward(msg: NodeMessage, id: string, deadline: number): Promise<NodeMessage | undefined> {
    return new Promise((resolve) => {
      if (this.closed) return resolve(undefined);
      const settle = (reply?: NodeMessage): void => {
        timer.clear();
        this.pending.delete(id);
        resolve(reply);
      };
      const timer = new PatientTimer(settle, deadline - Date.now());
      this.pending.set(id, settle);
      this.outputs.sendWrite(msg);
    });
  }

  private unknown(values: ReadonlyMap<P, Value>, writer: Writer, message: string): WriteOutcome {
    this.outputs.sendEvent({
      event: 'writeUnanswered',
      payload: { client: writer.name, values: shown(values), message },
    });
    return { state: 'unknown' };
  }
}

function textOf(error: unknown): string {
  const { message = error } = isRecord(error) ? error : {};
  return typeof message === 'string' ? message : show(message);
}

function shown(values: ReadonlyMap<Point, Value>): Record<string, Value> {
  return Object.fromEntries(
    [...values].map(([{ name, spec }, value]) => [name, spec.role === 'password' ? null : value]),
  );
}
