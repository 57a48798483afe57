// The stations that `fieldline simulate` serves.
import { readInteger } from '../../../base/input';
import type { SimulatorFactory } from '../../../line/streams/simulator';
import { simulateBalanced } from '../link101/balanced-link';
import { simulateIec104, station104 } from '../link104/link';
import type { Iec101Profile } from '../map';
import type { StationDriver } from './script';
import { simulateIec101 } from './unbalanced-link';
import { SimulatedStation } from './simulator';

export const LINKS = ['iec101', 'iec101-balanced', 'iec104'] as const;

/** Without a profile it is a feeder bay. */
export function simulateStation(
  link: (typeof LINKS)[number],
  profile: Iec101Profile | undefined,
  given?: string,
  driver?: StationDriver,
): SimulatorFactory {
  const address = readInteger('--address', given, { min: 0, max: link === 'iec104' ? 65_534 : 254, fallback: 1 });
  const options = { profile, driver, linkAddress: address, commonAddress: address };
  if (link === 'iec101') return simulateIec101(options);
  if (link === 'iec104') return simulateIec104(new Set([station104(options)]));
  const station = new SimulatedStation(options);
  return simulateBalanced(new Set([station]), station);
}
