// The `iec101` section of a profile: its types, and its part of the schema.
import type { PointSpec } from './format';
import * as is from './schema-parts';

export interface Iec101PointSpec extends PointSpec {
  address?: number;
}

export interface Iec101Section {
  points: Record<string, Iec101PointSpec>;
}

export const iec101Schema = is.section({}, { address: is.address(0xffffff, 'The information object address.') });
