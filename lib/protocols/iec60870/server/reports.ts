// Present values on request: interrogations, counters and the read command.
import type { TimeZone } from '../../../base/time-zone';
import type { ServedValues } from '../../../operations/served-values';
import { encodeAsdu, type InformationObject } from '../asdu/asdu';
import { packByType } from '../asdu/pack';
import { encodeTime, markedInvalid } from '../asdu/time-tag';
import { ALL_COUNTERS, type AsduType, CAUSE } from '../asdu/types';
import { SIZES_104 } from '../link104/apdu';
import type { Iec101Map, Iec101Point } from '../map';
import type { Changes } from './changes';
import type { ClientRequest } from './request';
import { elementOf, type ServedObject } from './served-object';

const GROUPS = 16;
/** The upper two bits of a counter interrogation's qualifier. The other two codes reset the counters. */
const [READ, FREEZE] = [0, 1];
const COUNTER_SEQUENCES = 32;

export class Reports {
  private readonly interrogated: ServedObject[];
  private readonly counters: ServedObject[];
  private readonly byAddress = new Map<number, ServedObject[]>();
  private counterSequence = 0;

  constructor(
    map: Iec101Map,
    objects: readonly ServedObject[],
    private readonly values: ServedValues<Iec101Point>,
    private readonly changes: Changes,
    private readonly options: { commonAddress: number; zone: TimeZone },
  ) {
    this.counters = objects.filter(({ kind }) => kind === 'counter');
    this.interrogated = objects.filter(
      ({ kind, point }) => kind !== 'counter' && map.sourceOf(point) === 'interrogation',
    );
    for (const each of objects) this.byAddress.set(each.address, [...(this.byAddress.get(each.address) ?? []), each]);
  }

  interrogate(request: ClientRequest): void {
    const cause = request.object.raw;
    const group = cause - CAUSE.interrogated;
    if (group < 0 || group > GROUPS) return request.answer(request.mirror(CAUSE.confirmation, true));
    const objects = inGroup(this.interrogated, group).map((each) => this.present(each));
    this.confirm(request, this.encode(objects, cause, request));
  }

  interrogateCounters(request: ClientRequest): void {
    const [mode, which] = [request.object.raw >> 6, request.object.raw & 0x3f];
    if (mode > FREEZE || which < 1 || which > ALL_COUNTERS) {
      return request.answer(request.mirror(CAUSE.confirmation, true));
    }
    const { frozen } = request.from;
    const group = which % ALL_COUNTERS;
    const sequence = this.counterSequence++ % COUNTER_SEQUENCES;
    const objects = inGroup(this.counters, group).map((counter): [AsduType, InformationObject] => {
      const [type, now] = this.present(counter);
      const object = (mode === READ && frozen.get(counter)) || { ...now, qualifier: now.qualifier | sequence };
      if (mode === FREEZE) frozen.set(counter, object);
      else frozen.delete(counter);
      return [type, object];
    });
    this.confirm(request, mode === READ ? this.encode(objects, CAUSE.counters + group, request) : []);
  }

  read(request: ClientRequest): void {
    const objects = this.byAddress.get(request.object.address)?.map((each) => this.present(each));
    if (objects) request.from.report(this.encode(objects, CAUSE.request, request));
    else request.answer(request.mirror(CAUSE.unknownAddress, true));
  }

  /** All that an interrogation has, for a client that has missed events. */
  background(): Buffer[] {
    const objects = this.interrogated.map((each) => this.present(each));
    return this.encode(objects, CAUSE.background);
  }

  /** For clients that stay connected when the station stops. */
  farewell(): Buffer[] {
    const known = this.interrogated.filter(({ point }) => this.values.get(point).raw !== null);
    const objects = known.map((each): [AsduType, InformationObject] => {
      const { raw } = this.values.get(each.point);
      return [each.type, { address: each.address, ...elementOf(each, { raw, trusted: false, quality: 'offline' }) }];
    });
    return this.encode(objects, CAUSE.background);
  }

  private confirm(request: ClientRequest, data: Buffer[]): void {
    request.answer(request.mirror(CAUSE.confirmation));
    request.from.report([...data, request.mirror(CAUSE.termination)]);
  }

  private present(object: ServedObject): [AsduType, InformationObject] {
    const { address, type, point } = object;
    const served = this.values.get(point);
    const element = elementOf(object, served);
    if (!served.trusted) this.changes.told(object, element);
    if (type.timeSize === 0) return [type, { address, ...element }];
    const time = encodeTime(served.timeTag ?? served.timestamp, this.options.zone);
    return [type, { address, ...element, time: served.timeTag === null ? markedInvalid(time) : time }];
  }

  private encode(objects: [AsduType, InformationObject][], cause: number, request?: ClientRequest): Buffer[] {
    const { commonAddress } = this.options;
    const header = { cause, commonAddress, originatorAddress: request?.header.originatorAddress };
    return packByType(objects, header, SIZES_104).map((asdu) => encodeAsdu(asdu, SIZES_104));
  }
}

/** Group 0 has them all. */
function inGroup(objects: ServedObject[], group: number): ServedObject[] {
  return group === 0 ? objects : objects.filter(({ point }) => point.spec.group === group);
}
