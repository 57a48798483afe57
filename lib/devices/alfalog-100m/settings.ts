// The settings as the recorder would load them at power-up: each area's from its valid copy.
import { writtenValues } from '../../operations/writes';
import type { Value } from '../../profile/format';
import type { ModbusDevice, Procedure, SettingsStore } from '../../protocols/modbus/client/device';
import { checkSensorLimits, limitsIn } from '../sensor-limits';
import { AreaWriter } from './area-writer';
import { type Area, AREAS, isWithin } from './areas';
import { LIMITS } from './limits';

type Values = Record<string, Value>;

function areaOf({ map }: ModbusDevice, name: string): Area | undefined {
  const { place } = map.points.get(name);
  return place && AREAS.find((area) => isWithin(place, area));
}

function areasOf(device: ModbusDevice, names: readonly string[]): Area[] {
  return AREAS.filter((area) => names.some((name) => areaOf(device, name) === area));
}

/** Those of the named settings that lie in an area. */
async function readValid(procedure: Procedure, names: readonly string[]): Promise<Values> {
  const { device } = procedure;
  const values: Values = {};
  for (const area of areasOf(device, names)) {
    const data = await new AreaWriter(procedure, area).validData();
    for (const name of names.filter((each) => areaOf(device, each) === area)) {
      const point = device.map.points.get(name);
      const { address = 0, skip = 0, coding } = point.place ?? {};
      const raw = coding?.read(data, (address - area.main) * 2 + skip, device.options.zone);
      values[name] = point.interpret(raw ?? null).value;
    }
  }
  return values;
}

export function checkLimits(procedure: Procedure, values: Values): Promise<void> {
  const { points } = procedure.device.map;
  return checkSensorLimits(limitsIn(points, LIMITS), values, (names) => readValid(procedure, names));
}

export function recorderSettings(device: ModbusDevice, plain: SettingsStore): SettingsStore {
  return {
    ...plain,
    async read(procedure, names) {
      const others = names.filter((name) => !areaOf(device, name));
      return {
        ...(await readValid(procedure, names)),
        ...(others.length > 0 && (await plain.read(procedure, others))),
      };
    },
    check: (procedure, values) => checkLimits(procedure, writtenValues(device.writer.prepare(values, true))),
    // A backup's order means nothing, and an area's values go in one request only if they stand side by side.
    write(procedure, values) {
      const entries = [...AREAS, undefined].flatMap((area) =>
        Object.entries(values).filter(([name]) => areaOf(device, name) === area),
      );
      return plain.write(procedure, Object.fromEntries(entries));
    },
    async mend(procedure, names) {
      for (const area of areasOf(device, names)) {
        if (await new AreaWriter(procedure, area).repair(false)) device.cache.invalidate();
      }
    },
  };
}
