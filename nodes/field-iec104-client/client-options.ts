import { badInput } from '../../lib/base/errors';
import { isEmpty, readInteger } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import type { Profile } from '../../lib/loading/compile';
import { MODULUS, SIZES_104 } from '../../lib/protocols/iec60870/link104/apdu';
import { openLink104 } from '../../lib/protocols/iec60870/link104/link';
import { USUAL_104 } from '../../lib/protocols/iec60870/link104/session';
import { readStationConfig, type StationConfig } from '../common/iec-station';

const LONGEST_TIMEOUT_MS = 255_000;
const LONGEST_SILENCE_MS = 48 * 3_600_000;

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
    // The editor drops properties whose names have one letter, so the form has others for these.
    k: whole(isEmpty(config.sendWindow) ? 'k' : 'sendWindow', 1, MODULUS - 1, USUAL_104.k),
    w: whole(isEmpty(config.ackWindow) ? 'w' : 'ackWindow', 1, MODULUS - 1, USUAL_104.w),
    t1Ms: whole('t1', 1, LONGEST_TIMEOUT_MS, USUAL_104.t1Ms),
    t2Ms: whole('t2', 1, LONGEST_TIMEOUT_MS, USUAL_104.t2Ms),
    t3Ms: whole('t3', 1, LONGEST_SILENCE_MS, USUAL_104.t3Ms),
  };
  return { ...options, standard: 104, openLink: (channel, listener) => openLink104(channel, options, listener) };
}
