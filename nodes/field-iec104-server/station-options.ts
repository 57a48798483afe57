import { MAX_DURATION_MS, readInteger } from '../../lib/base/input';
import { readTimeZone } from '../../lib/base/time-zone';
import type { Profile } from '../../lib/loading/compile';
import { USUAL_104 } from '../../lib/protocols/iec60870/link104/session';
import type { Iec101Map } from '../../lib/protocols/iec60870/map';
import type { ServedStationOptions } from '../../lib/protocols/iec60870/server/station';
import { deadbandsOf, isWithin, readDeadbands } from '../common/deadband';
import { readLink104 } from '../common/iec104-link';

export function readStationOptions(
  config: Record<string, unknown>,
  profile: Profile,
  map: Iec101Map,
): ServedStationOptions {
  const upTo = (name: string, max: number, fallback: number): number =>
    readInteger(name, config[name], { min: 1, max, fallback });
  const deadbandOf = deadbandsOf(readDeadbands(config.deadband), map.points);
  return {
    commonAddress: upTo('commonAddress', 65_534, 1),
    link: { ...USUAL_104, ...readLink104(config) },
    eventLimit: upTo('eventLimit', 1_000_000, 10_000),
    isWithinDeadband(name, last, value) {
      const deadband = deadbandOf(name);
      return deadband !== undefined && isWithin(deadband, last, value);
    },
    selectTimeoutMs: upTo('selectTimeout', MAX_DURATION_MS, 10_000),
    commandMaxAgeMs: upTo('commandMaxAge', MAX_DURATION_MS, 10_000),
    zone: readTimeZone(config.timeZone, profile.timeZone),
  };
}
