import type { Channel } from '../../lib/line/channel';
import type { MasterOptions } from '../../lib/protocols/iec60870/master/context';
import { badInput } from '../../lib/base/errors';
import { sizesOf } from '../../lib/protocols/iec60870/asdu/asdu';
import { broadcastAddress } from '../../lib/protocols/iec60870/link101/frame';
import { Master, type Observer } from '../../lib/protocols/iec60870/master/master';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/server';
import { simulatedPassword } from '../../lib/protocols/iec60870/station/simulator-controls';
import { isEmpty, MAX_DURATION_MS, readInteger } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import type { Profile } from '../../lib/loading/compile';
import { type PollingConfig, readPollingConfig } from '../common/config';

const SHORTEST_COMMAND_TIMEOUT_MS = 3000;
const TIMEOUTS_PER_COMMAND = 5;

/** What the node's properties say, with the profile's defaults filled in. */
export function readMasterOptions(
  config: Record<string, unknown>,
  line: Line,
  profile: Profile | undefined,
  password?: string,
): MasterOptions & PollingConfig {
  if (profile && !profile.iec101) throw badInput(`The profile ${profile.id} has no IEC 101 points. Choose another.`);
  const map = profile?.iec101;
  const { timeout, retries, commandTimeout } = map?.section ?? {};
  const polling = readPollingConfig(numbersAsNames(config), { timeout, retries, timeZone: profile?.timeZone });
  const whole = (name: string, min: number, max: number, fallback: number): number =>
    readInteger(name, config[name], { min, max, fallback });
  const usual = sizesOf({}, map?.section);
  const linkAddressSize = whole('linkAddressSize', 0, 2, usual.linkAddressSize);
  const commonAddressSize = whole('commonAddressSize', 1, 2, usual.commonAddressSize);
  const usualCommandTimeout = Math.max(SHORTEST_COMMAND_TIMEOUT_MS, TIMEOUTS_PER_COMMAND * polling.timeoutMs);
  const isSimulated = line.isSimulated;
  return {
    ...polling,
    profile,
    password: isEmpty(password) && isSimulated && map ? simulatedPassword(map) : password,
    linkAddressSize,
    commonAddressSize,
    causeSize: whole('causeSize', 1, 2, usual.causeSize),
    objectAddressSize: whole('objectAddressSize', 1, 3, usual.objectAddressSize),
    linkAddress: whole('linkAddress', 0, broadcastAddress(linkAddressSize), 1),
    commonAddress: whole('commonAddress', 0, broadcastAddress(commonAddressSize), 1),
    commandTimeoutMs: whole('commandTimeout', 1, 600_000, commandTimeout ?? usualCommandTimeout),
    interrogationIntervalMs: whole('interrogationInterval', 0, MAX_DURATION_MS, 0),
    clockSyncIntervalMs: whole('clockSyncInterval', 0, MAX_DURATION_MS, 0),
  };
}

/** A point that no profile names goes by its address, which may well be given as a number. */
export function numbersAsNames(holder: { points?: unknown }): Record<string, unknown> {
  const points = [holder.points].flat().map((point) => (typeof point === 'number' ? String(point) : point));
  return typeof holder.points === 'string' ? holder : { ...holder, points };
}

/** A master on a line, with a simulated station behind it if the line is simulated. */
export function openMaster(
  channel: Channel,
  options: MasterOptions,
  observer: Observer,
): { master: Master; dispose(): void } {
  const master = new Master(channel, options, observer);
  const { isBroadcast, station } = master.link;
  const simulation = isBroadcast ? undefined : channel.line.simulators?.attach(station.key, simulateIec101(options));
  return {
    master,
    dispose() {
      master.dispose();
      simulation?.detach();
    },
  };
}
