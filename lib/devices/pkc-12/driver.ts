import type { DeviceEvent } from '../../operations/actions';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import type { Snapshot } from '../../profile/point-set';
import { actions } from './actions';
import { simulate } from './simulator';

const ALARM_POINT = /^(low|high)Alarm(\d+)$/;

/** An event for each alarm that comes or goes. One that is on at the first poll counts as coming. */
function watch(): (snapshot: Snapshot) => DeviceEvent[] {
  const raised = new Map<string, boolean>();
  return ({ payload }) =>
    Object.entries(payload).flatMap(([name, active]) => {
      const [, level, channel] = ALARM_POINT.exec(name) ?? [];
      if (!level || typeof active !== 'boolean' || active === (raised.get(name) ?? false)) return [];
      raised.set(name, active);
      const reading = payload[`reading${channel}`] ?? null;
      return [{ event: 'alarm', payload: { channel: Number(channel), level, active, reading } }];
    });
}

export const modbus: ModbusDriver = {
  actions,
  watch,
  alarms: { states: ALARM_POINT, details: /^reading\d+$/ },
  simulate,
};
