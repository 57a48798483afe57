// Clients' commands: checked, selected, handed to the flow, and confirmed by what comes back.
import type { TimeZone } from '../../../base/time-zone';
import type { ClientWrites, RefusalReason } from '../../../operations/client-writes';
import type { Value } from '../../../profile/format';
import type { Asdu } from '../asdu/asdu';
import { decodeTime } from '../asdu/time-tag';
import { CAUSE, isSwitching, SELECT, typeOf } from '../asdu/types';
import type { Iec101Map, Iec101Point } from '../map';
import { PULSES } from '../section';
import { readingAfter } from '../values';
import type { ClientRequest, Requester } from './request';

export interface CommandOptions {
  zone: TimeZone;
  selectTimeoutMs: number;
  /** How far a command's time tag may be from our clock. */
  commandMaxAgeMs: number;
}

/**
 * A point without an entry is free. A selection that has run out stays until its client's next command, which would
 * otherwise pass for a direct one.
 */
interface SelectedCommand {
  /** All that the execution must repeat. */
  command: string;
  until: number;
}

export class Commands {
  private readonly selections = new Map<Iec101Point, Map<Requester, SelectedCommand>>();
  private readonly running = new Set<Iec101Point>();

  constructor(
    private readonly map: Iec101Map,
    private readonly writes: ClientWrites<Iec101Point>,
    private readonly options: CommandOptions,
  ) {}

  take(request: ClientRequest): void {
    const { from, header, type, object } = request;
    const point = this.map.commandedAt(object.address, type.kind);
    if (!point) return request.answer(request.mirror(CAUSE.unknownAddress, true));
    // Whatever its client sends for the point, the selection is used up.
    const selection = this.selections.get(point)?.get(from);
    this.selections.get(point)?.delete(from);
    if (header.cause === CAUSE.deactivation) {
      return request.answer(request.mirror(CAUSE.deactivated, !selection || !isLive(selection)));
    }
    const values = new Map([[point, valueOf(point, request)]]);
    const objection = this.objectionTo(request, point, selection);
    const refusal =
      this.writes.check(values, from.writer) ?? (objection && this.writes.refuse(values, from.writer, ...objection));
    if (refusal) return request.answer(request.mirror(CAUSE.confirmation, true));
    if (object.qualifier & SELECT) this.select(request, point);
    else void this.execute(request, point, values);
  }

  isPassword({ type, objects: [object] }: Asdu): boolean {
    const { role, kind } = typeOf(type);
    return role === 'command' && !!object && this.map.commandedAt(object.address, kind)?.spec.role === 'password';
  }

  /** Its selections end with its connection. */
  forget(client: Requester): void {
    for (const byClient of this.selections.values()) byClient.delete(client);
  }

  private objectionTo(
    request: ClientRequest,
    point: Iec101Point,
    selection: SelectedCommand | undefined,
  ): [RefusalReason, string] | undefined {
    const { header, type, object } = request;
    const { name, spec } = point;
    if (header.test) return ['forbidden', 'It is marked as a test.'];
    if (object.time && !this.isTimely(object.time)) {
      return ['late', 'Its time tag is invalid, or beyond commandMaxAge. Check both clocks, and the time zone.'];
    }
    const pulse = isSwitching(type) ? (object.qualifier & ~SELECT) >> 2 : 0;
    if (pulse !== 0 && (spec.pulse ?? 'default') !== 'default' && PULSES[pulse] !== spec.pulse) {
      return ['badValue', `It asks for another output than the ${spec.pulse} one of ${name}.`];
    }
    if (this.running.has(point)) return ['busy', `Another command for ${name} is under way.`];
    if ([...(this.selections.get(point)?.values() ?? [])].some(isLive)) {
      return ['busy', `Another client has selected ${name}.`];
    }
    if (object.qualifier & SELECT) return undefined;
    if (!selection) return spec.select ? ['notSelected', `${name} must be selected first.`] : undefined;
    if (!isLive(selection)) return ['notSelected', `The selection of ${name} has run out.`];
    return selection.command === commandOf(request) ? undefined : ['notSelected', 'Another command was selected.'];
  }

  private isTimely(tag: Buffer): boolean {
    const { zone, commandMaxAgeMs } = this.options;
    const sentAt = decodeTime(tag, zone, Date.now());
    return sentAt !== null && Math.abs(Date.now() - zone.nearNow(sentAt)) <= commandMaxAgeMs;
  }

  private select(request: ClientRequest, point: Iec101Point): void {
    const byClient = this.selections.get(point) ?? new Map<Requester, SelectedCommand>();
    const until = performance.now() + this.options.selectTimeoutMs;
    this.selections.set(point, byClient.set(request.from, { command: commandOf(request), until }));
    request.answer(request.mirror(CAUSE.confirmation));
  }

  private async execute(request: ClientRequest, point: Iec101Point, values: Map<Iec101Point, Value>): Promise<void> {
    this.running.add(point);
    const { state } = await this.writes.write(values, request.from.writer);
    this.running.delete(point);
    // Either confirmation would claim more than is known. The client's own timeout ends its wait.
    if (state === 'unknown') return;
    request.answer(request.mirror(CAUSE.confirmation, state === 'refused'));
    const terminates = point.spec.terminates ?? this.map.terminates(request.type.id) ?? true;
    if (state === 'done' && terminates) request.answer(request.mirror(CAUSE.termination));
  }
}

function isLive({ until }: SelectedCommand): boolean {
  return performance.now() < until;
}

function commandOf({ header, object }: ClientRequest): string {
  return `${header.type} ${header.originatorAddress} ${object.raw} ${object.qualifier & ~SELECT}`;
}

/** Null for a state that the standard does not permit, and for a number that is none. */
function valueOf(point: Iec101Point, { type: { kind = 'float' }, object: { raw } }: ClientRequest): Value {
  if ((kind === 'double' || kind === 'step') && raw !== 1 && raw !== 2) return null;
  if (kind === 'step') return raw === 1 ? 'lower' : 'higher';
  const { value, quality } = readingAfter(point, kind, raw);
  return quality === 'good' || (quality === 'unknownCode' && point.spec.otherCodes) ? value : null;
}
