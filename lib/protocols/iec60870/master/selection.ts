import { badInput } from '../../../base/errors';
import type { Iec101Map, Iec101Point, Source } from '../map';

/** The points that a node or a read asks for. */
export class Selection {
  readonly points: Iec101Point[];
  /** Those asked for by number, which no point of the profile has. */
  readonly addresses: number[] = [];
  /** Nothing was named, so whatever the station sends is wanted, except points with `poll: false`. */
  readonly isOpen: boolean;
  private readonly names: Set<string>;

  constructor(
    private readonly map: Iec101Map,
    names: readonly string[] | undefined,
    maxAddress: number,
  ) {
    const named = names?.flatMap((name) => {
      if (!/^(\d+|0x[\da-f]+)$/i.test(name)) return [name];
      const address = Number(name);
      if (address > maxAddress) throw badInput(`The address ${name} is above ${maxAddress}. Check objectAddressSize.`);
      if (map.at(address).length === 0) this.addresses.push(address);
      return map.at(address).map((point) => point.name);
    });
    this.points = map.points.select(named);
    this.isOpen = !names;
    this.names = new Set([...this.points.map(({ name }) => name), ...this.addresses.map(String)]);
  }

  /** Those of its points that come in this way. */
  by(source: Source): Iec101Point[] {
    return this.points.filter((point) => this.map.sourceOf(point) === source);
  }

  has(name: string): boolean {
    return this.names.has(name) || (this.isOpen && /^\d/.test(name));
  }
}
