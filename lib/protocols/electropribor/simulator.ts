import { type Item, ITEMS, type Target } from './section';
import { type ElectropriborMap, type ElectropriborPoint, keyOf } from './map';
import { type Behaviour, behavioursOf } from '../../profile/plausible';
import type { Raw } from '../../profile/point';
import { BROADCAST, type Frame, MAX_ADDRESS } from './frame';

const DONE = 0;
/** The manual says only that a refusal's code is not 0. */
const REFUSED = 1;

const COMMANDS = new Map<number | undefined, { item: Item; writes: boolean }>(
  (Object.keys(ITEMS) as Item[]).flatMap((item) => [
    [ITEMS[item].read, { item, writes: false }],
    [ITEMS[item].write, { item, writes: true }],
  ]),
);

/** The bytes between a request's command and its CRC; undefined for a command that does not exist. */
export function requestDataLength(command: number): number | undefined {
  const known = COMMANDS.get(command);
  if (!known) return undefined;
  const { size, numbered = false } = ITEMS[known.item];
  return Number(numbered) + (known.writes ? size : 0);
}

/** A device made from a profile. It has the parameters that the profile names, and takes the values that it allows. */
export class ElectropriborSimulator {
  private readonly items = new Map<string, Buffer>();
  private readonly parameters: Set<number | undefined>;
  private readonly moving = new Map<ElectropriborPoint, Behaviour>();

  constructor(
    private readonly map: ElectropriborMap,
    public address: number,
  ) {
    this.parameters = new Set([undefined, ...map.points.all.map(({ place }) => place?.parameter)]);
    for (const [point, behaviour] of behavioursOf(map.points)) {
      this.store(point, behaviour.rawAt(Date.now()));
      if (behaviour.moves && !point.spec.writable) this.moving.set(point, behaviour);
    }
  }

  /** Sets a point, which then stays as set. */
  setRaw(name: string, raw: Raw): void {
    const point = this.map.points.get(name);
    this.moving.delete(point);
    this.store(point, raw);
  }

  /** Carries out a request, and gives its answer or undefined for silence. */
  answer({ address, command, data }: Frame): Frame | undefined {
    const known = COMMANDS.get(command);
    if (!known) return undefined;
    const { item, writes } = known;
    const { numbered = false, broadcast } = ITEMS[item];
    const target = { item, parameter: numbered ? data[0] : undefined };
    if (address === BROADCAST && broadcast && writes) this.write(target, data);
    if (address === BROADCAST || address !== this.address) return undefined;
    const result = writes ? Buffer.of(this.write(target, data.subarray(Number(numbered)))) : this.read(target);
    return { address: this.address, command, data: result };
  }

  private read(target: Target): Buffer {
    const { size, numbered } = ITEMS[target.item];
    if (!this.parameters.has(target.parameter)) return Buffer.concat([Buffer.alloc(size), Buffer.of(REFUSED)]);
    for (const [point, behaviour] of this.moving) this.store(point, behaviour.rawAt(Date.now()));
    return Buffer.concat([this.bytesOf(target), Buffer.from(numbered ? [DONE] : [])]);
  }

  private write(target: Target, data: Buffer): number {
    if (!this.parameters.has(target.parameter) || !this.allows(target, data)) return REFUSED;
    if (target.item === 'address') this.address = data.readUInt16LE();
    this.bytesOf(target).set(data);
    return DONE;
  }

  private allows(target: Target, data: Buffer): boolean {
    if (target.item === 'address' && data.readUInt16LE() > MAX_ADDRESS) return false;
    return this.map.points.all.every((point) => {
      if (point.place?.key !== keyOf(target)) return true;
      const { value, quality } = point.interpret(point.place.read(data));
      const { min = -Infinity, max = Infinity } = point.spec;
      const isTaken = quality === 'good' || (quality === 'unknownCode' && point.spec.otherCodes === true);
      return isTaken && (typeof value !== 'number' || (value >= min && value <= max));
    });
  }

  private store({ place }: ElectropriborPoint, raw: Raw): void {
    if (place && raw !== null) place.write(this.bytesOf(place), raw);
  }

  private bytesOf(target: Target): Buffer {
    const bytes = this.items.get(keyOf(target)) ?? Buffer.alloc(ITEMS[target.item].size);
    this.items.set(keyOf(target), bytes);
    return bytes;
  }
}
