// Only the last command tells that the sensor is off, and any later one hides it. So it is remembered here.
import type { DeviceState } from '../../line/device-state';
import { writtenValues } from '../../operations/writes';
import type { Value } from '../../profile/format';
import type { DeviceDriver } from '../../protocols/modbus/client/device';

const DISTANCES = ['distance', 'absoluteDistance'];

/** The sensors that are off, for all their nodes, each with the distances at which it stopped. */
const stopped = new WeakMap<DeviceState, Map<string, Value>>();

function noteCommand(sensor: DeviceState, command: Value | undefined): void {
  if (command === 'switchOff') stopped.set(sensor, new Map());
  // There is none after a power cut.
  else if (command === 'switchOn' || command === 'none') stopped.delete(sensor);
}

export const rememberSwitchedOff: DeviceDriver = {
  async write(procedure, writes) {
    await procedure.send(writes);
    noteCommand(procedure.device.state, writtenValues(writes).command);
  },

  amend({ state, cache, map }, snapshot) {
    const { payload, quality } = snapshot;
    const lastCommand = map.points.find('lastCommand');
    if (lastCommand && cache.readAt(lastCommand) !== undefined) noteCommand(state, cache.get(lastCommand)?.value);
    const frozen = stopped.get(state);
    if (!frozen) return snapshot;
    const shown = DISTANCES.filter((name) => (payload[name] ?? null) !== null);
    // Another master may have switched it on, and sent a further command.
    if (shown.some((name) => frozen.has(name) && frozen.get(name) !== payload[name])) {
      stopped.delete(state);
      return snapshot;
    }
    for (const name of shown) {
      frozen.set(name, payload[name] ?? null);
      [payload[name], quality[name]] = [null, 'switchedOff'];
    }
    return snapshot;
  },
};
