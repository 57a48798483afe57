import { writtenValues } from '../../../operations/writes';
import type { Actions } from '../../../operations/actions';
import { isSetting, type SettingsAccess, settingsActions } from '../../../operations/backup';
import { FieldError } from '../../../base/errors';
import type { ModbusPoint } from '../map';
import type { ModbusDevice, Procedure, SettingsStore } from './device';
import { isModel } from './identify';

/** A polled coil is an output, such as a pump, which a restore must not switch. */
function isLiveCoil({ spec }: ModbusPoint): boolean {
  return spec.table === 'coil' && spec.poll !== false && spec.role === undefined;
}

function plainStore(device: ModbusDevice): SettingsStore {
  const { points, section } = device.map;
  const settings = points.all.filter(
    (point) => isSetting(point) && !point.offLimits && !isLiveCoil(point) && point.name !== section.writeLock?.point,
  );
  return {
    points: new Map(settings.map((point) => [point.name, point])),
    read: (procedure, names) => procedure.read(names, { refusedAsNull: true }),
    write: (procedure, values) => device.writeWithin(procedure, device.writer.prepare(values, true)),
  };
}

export function backupActions(device: ModbusDevice): Actions {
  const { map, writer, state, options } = device;
  const plain = plainStore(device);
  const store = options.driver.settings?.(device, plain) ?? plain;
  const accessIn = (procedure: Procedure): SettingsAccess => ({
    read: (names) => store.read(procedure, names),
    write: (values) => store.write(procedure, values),
    async checkModel() {
      if (!map.section.match || (await isModel(procedure.client, map))) return;
      throw new FieldError('REJECTED', `${state.label} is not a ${options.profile?.id}. Check the unit id.`);
    },
  });
  return settingsActions(options.profile, {
    points: store.points,
    rounded: (point, value) => writtenValues(writer.prepare({ [point]: value }, true))[point] ?? null,
    exclusively: (steps) => device.procedure((procedure) => steps(accessIn(procedure)), 'background'),
  });
}
