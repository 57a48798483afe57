import type { Profile } from '../compile';
import type { Fields, Remarker, Signal } from './signal';

/** The first address of each table that no point has ever had. */
export type NextAddresses = Record<string, number>;

export interface Chosen {
  signal: Signal;
  fields: Fields;
}

/** What a protocol brings to the making of a layout. */
export interface Placer {
  /** Of a new layout. */
  id: string;
  /** Undefined if the protocol has no type for it. */
  fieldsOf(signal: Signal, remark: Remarker): Fields | undefined;
  /** Each address after which one of the profile's points ends, with its table. */
  endsIn(profile: Profile): [table: string, end: number][];
  /** Gives one device's points their addresses, from `next` on, and moves that on. They come back in their order. */
  place<T extends Chosen>(points: T[], next: NextAddresses): T[];
}

export function roundUp(address: number, step: number): number {
  return Math.ceil(address / step) * step;
}
