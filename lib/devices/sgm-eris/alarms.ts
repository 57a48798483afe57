import type { DeviceEvent } from '../../operations/actions';
import type { Snapshot } from '../../profile/point-set';

/** Flags of a channel's state that say what the operator does, not what is wrong. */
const NO_ALARMS = ['resetButton', 'muted'];

/** Gives an event for each alarm that has come or gone since the last read; the first read gives those that stand. */
export function watchAlarms(channels: readonly number[]): (snapshot: Snapshot) => DeviceEvent[] {
  const standing = new Map<string, string[]>();
  return ({ payload, quality, units }) => {
    const changes = (point: string, isAlarm: (flag: string) => boolean, details: () => object): DeviceEvent[] => {
      const flags = payload[point];
      // A state that was not read says nothing, so its alarms stand.
      if (!Array.isArray(flags)) return [];
      const [before, now] = [standing.get(point) ?? [], flags.filter(isAlarm)];
      standing.set(point, now);
      const events = (event: string, alarms: string[], except: string[]): DeviceEvent[] =>
        alarms.filter((alarm) => !except.includes(alarm)).map((alarm) => ({ event, payload: { alarm, ...details() } }));
      return [...events('alarm', now, before), ...events('alarmCleared', before, now)];
    };
    const ofController = (): object => ({ channel: null });
    const ofChannel = (channel: number): DeviceEvent[] => {
      const [gas = null, value] = [payload[`gas${channel}`], `concentration${channel}`];
      const isOff = gas === 'off' || quality[value] === 'channelOff';
      return changes(
        `state${channel}`,
        (flag) => !isOff && !NO_ALARMS.includes(flag),
        () => ({ channel, gas, value: payload[value] ?? null, unit: units[value] ?? null }),
      );
    };
    return [
      ...channels.flatMap(ofChannel),
      // Only the controller's own state shows the third threshold.
      ...changes('state', (flag) => flag === 'threshold3', ofController),
      ...changes('faults', () => true, ofController),
    ];
  };
}
