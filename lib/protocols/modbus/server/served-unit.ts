import type { TimeZone } from '../../../base/time-zone';
import type { ClientWrites, RefusalReason } from '../../../operations/client-writes';
import type { ServedValues } from '../../../operations/served-values';
import { inEnglish } from '../../../profile/format';
import { sensitiveRequests } from '../client/sensitive-requests';
import { accessOf, readAnswer, type RegisterWrite, withWideCount, writeAnswer } from '../frames/access';
import {
  BUSY,
  DEVICE_FAILURE,
  exceptionTo,
  ILLEGAL_ADDRESS,
  ILLEGAL_FUNCTION,
  ILLEGAL_VALUE,
  TARGET_SILENT,
} from '../frames/exceptions';
import type { Frame } from '../frames/framing';
import { type ModbusMap, type ModbusPoint, type ModbusProfile, overlaps, type Range } from '../map';
import { deviceIdFunction } from './device-id';
import type { Answer, Call, UnitHandler } from './handler';
import { RegisterImage, type WhenInvalid } from './register-image';
import { type Changes, RegisterWrites, WriteRefusal } from './register-writes';

export interface ServedUnitOptions {
  profile: ModbusProfile;
  map: ModbusMap;
  values: ServedValues<ModbusPoint>;
  writes: ClientWrites<ModbusPoint>;
  whenInvalid: WhenInvalid;
  zone: TimeZone;
}

/** Any other refusal is a device failure. */
const EXCEPTIONS: Partial<Record<RefusalReason, number>> = {
  forbidden: ILLEGAL_ADDRESS,
  badValue: ILLEGAL_VALUE,
  busy: BUSY,
};

/** A unit whose registers hold the flow's values. */
export class ServedUnit implements UnitHandler {
  private readonly image: RegisterImage;
  private readonly registerWrites: RegisterWrites;
  private readonly hasWritablePoint: boolean;
  private readonly identify: (request: Buffer) => Buffer;

  constructor(private readonly options: ServedUnitOptions) {
    const { profile, map, values, writes, whenInvalid, zone } = options;
    const { id, maker = 'Fieldline', title = id, format } = profile;
    this.image = new RegisterImage(map, values, whenInvalid, zone);
    this.registerWrites = new RegisterWrites(map, values, this.image, (point) => writes.isWritable(point), zone);
    this.hasWritablePoint = map.points.all.some((point) => writes.isWritable(point));
    this.identify = deviceIdFunction([inEnglish(maker), id, String(format), '', inEnglish(title)]);
    values.onUpdate = (point) => this.image.outdate(point);
  }

  /** The standard's order of checks: the function, the counts, the addresses, and then the values. */
  handle(call: Call): Answer | Promise<Answer> {
    const { pdu } = call;
    const { map } = this.options;
    const code = pdu.readUInt8(0);
    if (!map.has(code)) return exceptionTo(pdu, ILLEGAL_FUNCTION);
    if (code === 43) return this.identify(pdu);
    const { read, write } = accessOf(pdu, map.section);
    if ((read && !fits(read, map.maxRead(read.table))) || (write && !fits(write, map.maxWrite(write.table)))) {
      return exceptionTo(pdu, ILLEGAL_VALUE);
    }
    const availability = read && this.image.availability(read);
    if (availability === 'absent') return exceptionTo(pdu, ILLEGAL_ADDRESS);
    // The write of function 23 may bring the very value that is lacking.
    if (read && availability === 'withheld' && !(write && overlaps(read, write))) {
      return exceptionTo(pdu, DEVICE_FAILURE);
    }
    return write ? this.write(call, write, read) : read && this.read(pdu, read);
  }

  isSecret({ pdu }: Frame): boolean {
    return sensitiveRequests(this.options.map).holdsPassword(pdu);
  }

  private read(request: Buffer, range: Range): Buffer {
    const answer = readAnswer(request, range, this.image.registers(range));
    return this.options.map.section.wideReadCount ? withWideCount(answer) : answer;
  }

  private write(
    { pdu, peer, waitedMs }: Call,
    write: RegisterWrite,
    read: Range | undefined,
  ): Answer | Promise<Answer> {
    const { writes } = this.options;
    let changes: Changes;
    try {
      changes = this.registerWrites.changesIn(write);
    } catch (error) {
      if (!(error instanceof WriteRefusal)) throw error;
      // A client that may write nothing learns no more than that.
      if (writes.check(new Map(), peer)?.reason === 'forbidden') return exceptionTo(pdu, ILLEGAL_FUNCTION);
      writes.refuse(new Map(), peer, error.reason, error.message);
      return exceptionTo(pdu, error.exception);
    }
    const values = new Map([...changes].map(([point, { value }]) => [point, value]));
    const refusal = writes.check(values, peer);
    if (refusal) {
      const mayWriteSome = peer.mayWrite && this.hasWritablePoint;
      return exceptionTo(pdu, mayWriteSome ? (EXCEPTIONS[refusal.reason] ?? DEVICE_FAILURE) : ILLEGAL_FUNCTION);
    }
    const end = this.registerWrites.begin(changes);
    return writes.write(values, peer, waitedMs).then((outcome) => {
      end(outcome.state === 'done');
      if (outcome.state === 'refused') return exceptionTo(pdu, EXCEPTIONS[outcome.reason] ?? DEVICE_FAILURE);
      // Any other exception would say that the write was not carried out.
      const lacksRead = read && this.image.availability(read) !== 'served';
      if (outcome.state === 'unknown' || lacksRead) return exceptionTo(pdu, TARGET_SILENT);
      return read ? this.read(pdu, read) : writeAnswer(pdu);
    });
  }
}

function fits({ length }: Range, max: number): boolean {
  return length >= 1 && length <= max;
}
