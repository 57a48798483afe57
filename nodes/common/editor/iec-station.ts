// The fields of iec-station.html, which the IEC 101 and 104 nodes have.
import type { EditorNodePropertiesDef } from 'node-red';
import { wholeNumber } from './device';
import { pollingDefaults, type PollingProperties } from './polling';
import { knownPoints } from './profile-checks';

export interface StationProperties extends PollingProperties {
  originatorAddress: string;
  interrogationInterval: string;
  clockSyncInterval: string;
  commandTimeout: string;
}

const DURATION = wholeNumber(0, 2 ** 31 - 1);

export const stationDefaults: EditorNodePropertiesDef<StationProperties> = {
  ...pollingDefaults,
  // A point that no profile names goes by its address.
  points: { value: [], validate: knownPoints('iec101', (name) => /^\d/.test(name)) },
  originatorAddress: { value: '', validate: wholeNumber(0, 255) },
  interrogationInterval: { value: '600000', validate: DURATION },
  clockSyncInterval: { value: '', validate: DURATION },
  commandTimeout: { value: '', validate: wholeNumber(1, 600_000) },
};
