// A client's write to registers, as values of points.
import type { TimeZone } from '../../../base/time-zone';
import type { RefusalReason } from '../../../operations/client-writes';
import type { ServedValues } from '../../../operations/served-values';
import type { Value } from '../../../profile/format';
import type { Raw } from '../../../profile/point';
import type { RegisterWrite } from '../frames/access';
import { BUSY, DEVICE_FAILURE, ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../frames/exceptions';
import { type ModbusMap, type ModbusPoint, writeRange } from '../map';
import { isPlaced, type PlacedPoint, putRaw, rawIn } from './point-bits';
import type { RegisterImage } from './register-image';

export class WriteRefusal extends Error {
  constructor(
    readonly exception: number,
    readonly reason: RefusalReason,
    message: string,
  ) {
    super(message);
  }
}

export type Changes = Map<PlacedPoint, { raw: Raw; value: Value }>;

/** What a write asks of one point. Both buffers are as long as its registers. */
interface Share {
  point: PlacedPoint;
  data: Buffer;
  /** Those of the point's bits that the write sets. */
  asked: Buffer;
}

/** A write that the served value does not show yet. */
interface Unseen {
  state: 'pending' | 'done' | 'unknown';
  raw: Raw;
  endedAt: number;
}

export class RegisterWrites {
  /** By table and the address at which they are written. */
  private readonly targets = new Map<string, PlacedPoint[]>();
  private readonly unseen = new Map<ModbusPoint, Unseen>();

  constructor(
    map: ModbusMap,
    private readonly values: ServedValues<ModbusPoint>,
    private readonly image: RegisterImage,
    private readonly isAllowed: (point: ModbusPoint) => boolean,
    private readonly zone: TimeZone,
  ) {
    for (const point of map.points.all.filter(isPlaced).filter(({ spec }) => spec.writable)) {
      const { table, address, length } = writeRange(point, point.place);
      for (let at = address; at < address + length; at++) {
        this.targets.set(`${table} ${at}`, [...(this.targets.get(`${table} ${at}`) ?? []), point]);
      }
    }
  }

  /** Throws a `WriteRefusal`. It may give a point that is not allowed, for the caller to refuse by name. */
  changesIn(write: RegisterWrite): Changes {
    const shares = this.sharesOf(write);
    const allowed = shares.filter(({ point }) => this.isAllowed(point));
    // A client that sets one bit of a register writes the others back as it read them, and asks nothing of those.
    const isBystander = (share: Share): boolean =>
      write.keptBits === 0 && shares.some((other) => sharesRegister(share, other)) && this.isUnchanged(share);
    const wanted = shares.filter((share) => !isBystander(share) && !isAliasOfAllowed(share, allowed));
    const chosen = wanted.length > 0 ? wanted : allowed.length > 0 ? allowed : shares;
    return new Map(chosen.map((share) => [share.point, this.changeOf(share, write)]));
  }

  /** The changes are on their way to the flow. Gives the function that takes the outcome. */
  begin(changes: Changes): (isDone: boolean) => void {
    const notes = [...changes].map(([point, { raw }]) => {
      const note: Unseen = { state: 'pending', raw, endedAt: Infinity };
      this.unseen.set(point, note);
      return { point, note };
    });
    return (isDone) => {
      for (const { point, note } of notes) {
        note.state = isDone ? 'done' : 'unknown';
        note.endedAt = Date.now();
        const isServed = isDone && this.values.get(point).raw === note.raw;
        if (isServed && this.unseen.get(point) === note) this.unseen.delete(point);
      }
    };
  }

  private sharesOf({ table, address, length, data, keptBits }: RegisterWrite): Share[] {
    const shares = new Map<PlacedPoint, Share>();
    for (let at = address; at < address + length; at++) {
      const points = this.targets.get(`${table} ${at}`);
      if (!points) throw new WriteRefusal(ILLEGAL_ADDRESS, 'forbidden', `No writable point is at ${table} ${at}.`);
      for (const point of points) {
        const mask = this.image.maskOf(point);
        const offset = (at - writeRange(point, point.place).address) * 2;
        const bits = mask.readUInt16BE(offset) & ~keptBits;
        if (bits === 0) continue;
        const share = shares.get(point) ?? { point, data: Buffer.alloc(mask.length), asked: Buffer.alloc(mask.length) };
        share.asked.writeUInt16BE(bits, offset);
        share.data.writeUInt16BE(data.readUInt16BE((at - address) * 2) & bits, offset);
        shares.set(point, share);
      }
    }
    if (shares.size > 0 || keptBits === 0xffff) return [...shares.values()];
    throw new WriteRefusal(ILLEGAL_ADDRESS, 'forbidden', `No writable point has these bits of ${table} ${address}.`);
  }

  private isUnchanged({ point, data, asked }: Share): boolean {
    if (this.image.availability(point.place) !== 'served') return false;
    const shown = this.image.registers(point.place);
    if (asked.some((bits, index) => (shown.readUInt8(index) & bits) !== data[index])) return false;
    // After a write that is not served yet, the old value is a change again.
    const unseen = this.unseenOf(point);
    return !unseen || (unseen.state !== 'unknown' && unseen.raw === rawIn(point, shown, this.zone));
  }

  private changeOf({ point, data, asked }: Share, { keptBits }: RegisterWrite): { raw: Raw; value: Value } {
    const { name, spec } = point;
    let registers = data;
    if (!asked.equals(this.image.maskOf(point))) {
      // Half of a new number beside half of the old one is a number that nobody asked for.
      if (keptBits === 0) throw new WriteRefusal(ILLEGAL_ADDRESS, 'badValue', `Write all of ${name} in one request.`);
      const present = this.presentRegisters(point);
      registers = Buffer.from(data.map((byte, index) => byte | (present.readUInt8(index) & ~asked.readUInt8(index))));
    }
    // The 1 and 0 that such a register shows are no commands.
    if (spec.writeCodes && !Object.values(spec.writeCodes).includes(registers.readUInt16BE())) {
      throw new WriteRefusal(ILLEGAL_VALUE, 'badValue', `${name} takes only its codes for on and off.`);
    }
    const raw = rawIn(point, registers, this.zone);
    const exponent = this.image.exponentOf(point);
    if (exponent === undefined) throw new WriteRefusal(DEVICE_FAILURE, 'failed', `${name} has no trusted exponent.`);
    const { value, quality } = point.interpret(raw, exponent);
    const isKnown = quality === 'good' || (quality === 'unknownCode' && spec.otherCodes === true);
    const hasUnnamedFlags =
      Array.isArray(value) && (BigInt.asUintN(data.length * 8, BigInt(raw ?? 0)) & ~point.flagMask) > 0n;
    if (isKnown && !hasUnnamedFlags) return { raw, value };
    throw new WriteRefusal(ILLEGAL_VALUE, 'badValue', `${name} can’t take this value.`);
  }

  /** For a mask write to a part of a value, which must not undo an earlier write to another part. */
  private presentRegisters(point: PlacedPoint): Buffer {
    const unseen = this.unseenOf(point);
    if (unseen?.state === 'pending') throw new WriteRefusal(BUSY, 'busy', `A write to ${point.name} is under way.`);
    const { trusted, raw } = this.values.get(point);
    if (!trusted || unseen?.state === 'unknown' || point.exponent) {
      throw new WriteRefusal(DEVICE_FAILURE, 'failed', `The other bits of ${point.name} are not known.`);
    }
    const registers = Buffer.alloc(point.place.length * 2);
    putRaw(point, registers, unseen ? unseen.raw : raw, this.zone);
    return registers;
  }

  private unseenOf(point: ModbusPoint): Unseen | undefined {
    const unseen = this.unseen.get(point);
    const { feed, timestamp } = this.values.get(point);
    const isSeen = !unseen || (unseen.state !== 'pending' && (feed?.timestamp ?? timestamp) > unseen.endedAt);
    return isSeen ? undefined : unseen;
  }
}

function sharesRegister({ point: a }: Share, { point: b }: Share): boolean {
  return a !== b && a.span === b.span && a.place.address === b.place.address;
}

/** A point that is not allowed, and is only another view of bits that allowed points have. */
function isAliasOfAllowed(share: Share, allowed: Share[]): boolean {
  if (allowed.includes(share)) return false;
  const neighbours = allowed.filter((other) => sharesRegister(share, other));
  return share.asked.every(
    (bits, index) => neighbours.reduce((left, { asked }) => left & ~(asked[index] ?? 0), bits) === 0,
  );
}
