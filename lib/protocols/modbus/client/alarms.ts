import type { Actions } from '../../../operations/actions';
import type { ModbusDevice } from './device';

/** `readAlarms`, for a device that raises them. It reads afresh, so it needs no polls and misses none across a restart. */
export function alarmActions(device: ModbusDevice): Actions {
  const { driver } = device.options;
  if (!driver.alarms) return {};
  const { states, details } = driver.alarms;
  return {
    readAlarms: {
      async run(_payload, context) {
        const names = device.map.points.all.map(({ name }) => name);
        const wanted = names.filter((name) => states.test(name) || details?.test(name));
        const snapshot = await device.read(device.select(wanted));
        const unknown = wanted.filter((name) => states.test(name) && snapshot.payload[name] === null);
        const warning = `These could not be read, so more alarms may stand: ${unknown.join(', ')}.`;
        if (unknown.length > 0) context.annotate({ warning });
        // To a watch that has seen nothing yet, all that stands is news.
        return (driver.watch?.(device)(snapshot) ?? []).map(({ event, payload }) => ({
          event,
          ...(payload as object),
        }));
      },
    },
  };
}
