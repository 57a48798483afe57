import { badInput } from '../../lib/base/errors';
import { readBoolean, readInteger } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import type { Profile } from '../../lib/loading/compile';
import { broadcastAddress, sizesOf } from '../../lib/protocols/iec60870/asdu/asdu';
import { openBalancedLink } from '../../lib/protocols/iec60870/link101/balanced-link';
import { UnbalancedLink } from '../../lib/protocols/iec60870/link101/unbalanced';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/unbalanced-link';
import { readStationConfig, type StationConfig } from '../common/iec-station';

/** What the node's properties say, with the profile's defaults filled in. */
export function readMasterOptions(
  config: Record<string, unknown>,
  line: Line,
  profile: Profile | undefined,
  password?: string,
): StationConfig & { linkAddress: number } {
  const station = readStationConfig(config, line, profile, password);
  const section = profile?.iec101?.section;
  const whole = (name: string, min: number, max: number, fallback: number): number =>
    readInteger(name, config[name], { min, max, fallback });
  const usual = sizesOf({}, section);
  const linkAddressSize = whole('linkAddressSize', 0, 2, usual.linkAddressSize);
  const commonAddressSize = whole('commonAddressSize', 1, 2, usual.commonAddressSize);
  const linkAddress = whole('linkAddress', 0, broadcastAddress(linkAddressSize), 1);
  const highest = broadcastAddress(commonAddressSize);
  const follows = section?.commonAddressFollowsLink && linkAddress < highest;
  const options = {
    ...station,
    linkAddressSize,
    commonAddressSize,
    causeSize: whole('causeSize', 1, 2, usual.causeSize),
    objectAddressSize: whole('objectAddressSize', 1, 3, usual.objectAddressSize),
    linkAddress,
    commonAddress: whole('commonAddress', 0, highest, follows ? linkAddress : 1),
    originatorAddress: whole('originatorAddress', 0, 255, 0),
    singleCharacter: section?.singleCharacter ?? true,
  };
  if (options.originatorAddress > 0 && options.causeSize < 2)
    throw badInput('originatorAddress needs a causeSize of 2.');
  const isBalanced = readBoolean('balanced', config.balanced, false);
  return {
    ...options,
    standard: 101,
    openLink: (channel, listener) =>
      isBalanced
        ? openBalancedLink(channel, options, listener)
        : new UnbalancedLink(channel, options, listener, simulateIec101(options)),
  };
}

/** For a node without a name. */
export function topicOf({ profile, linkAddress }: ReturnType<typeof readMasterOptions>): string {
  return `${profile?.id ?? 'iec101'}/${linkAddress}`;
}
