import { badInput } from '../../lib/base/errors';
import { readInteger } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import type { Profile } from '../../lib/loading/compile';
import { SIZES_104 } from '../../lib/protocols/iec60870/link104/apdu';
import { openLink104 } from '../../lib/protocols/iec60870/link104/link';
import { readStationConfig, type StationConfig } from '../common/iec-station';
import { readLink104 } from '../common/iec104-link';

export function readClientOptions(
  config: Record<string, unknown>,
  line: Line,
  profile: Profile | undefined,
  password?: string,
): StationConfig {
  if (!line.transport.capabilities.holdsConnection && !line.isSimulated) {
    throw badInput('IEC 104 needs a TCP connection, usually to port 2404. On a serial line, use the IEC 101 node.');
  }
  const whole = (name: string, min: number, max: number, fallback: number): number =>
    readInteger(name, config[name], { min, max, fallback });
  const options = {
    ...readStationConfig(config, line, profile, password),
    ...SIZES_104,
    commonAddress: whole('commonAddress', 0, 65_535, 1),
    originatorAddress: whole('originatorAddress', 0, 255, 0),
    ...readLink104(config),
  };
  return { ...options, standard: 104, openLink: (channel, listener) => openLink104(channel, options, listener) };
}

/** For a node without a name. */
export function topicOf({ profile, commonAddress }: ReturnType<typeof readClientOptions>): string {
  return `${profile?.id ?? 'iec104'}/${commonAddress}`;
}
