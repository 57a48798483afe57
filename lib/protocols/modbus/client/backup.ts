import { writtenValues } from '../../../operations/writes';
import type { Actions } from '../../../operations/actions';
import { settingsActions } from '../../../operations/backup';
import { isSetting, readOnlySettingsOf, type SettingsAccess } from '../../../operations/settings-access';
import { FieldError } from '../../../base/errors';
import type { Value } from '../../../profile/format';
import type { ModbusPoint } from '../map';
import type { ModbusDevice, Procedure, SettingsStore } from './device';
import { isModel } from './identify';

/** A polled coil is an output, such as a pump, which a restore must not switch. */
function isLiveCoil({ spec }: ModbusPoint): boolean {
  return spec.table === 'coil' && spec.poll !== false && spec.role === undefined;
}

/** Fresh values, without those that the device refuses. */
function readGiven(procedure: Procedure, names: readonly string[]): Promise<Record<string, Value>> {
  return procedure.read(names, { omitRefused: true });
}

function plainStore(device: ModbusDevice): SettingsStore {
  const { points, section } = device.map;
  const settings = points.all.filter(
    (point) => isSetting(point) && !point.offLimits && !isLiveCoil(point) && point.name !== section.writeLock?.point,
  );
  return {
    points: new Map(settings.map((point) => [point.name, point])),
    read: readGiven,
    write: (procedure, values) => device.writeWithin(procedure, device.writer.prepare(values, true)),
  };
}

export function backupActions(device: ModbusDevice): Actions {
  const { map, writer, state, options } = device;
  const plain = plainStore(device);
  const store = options.driver.settings?.(device, plain) ?? plain;
  const readOnly = readOnlySettingsOf(map.points.all.filter((point) => !point.offLimits));
  const accessIn = (procedure: Procedure): SettingsAccess => ({
    async read(names) {
      const stored = names.filter((name) => store.points.has(name));
      const others = names.filter((name) => !store.points.has(name));
      // They are changed on the panel, which the remembered values know nothing of.
      if (others.length > 0) device.cache.invalidate();
      return {
        ...(stored.length > 0 && (await store.read(procedure, stored))),
        ...(others.length > 0 && (await readGiven(procedure, others))),
      };
    },
    check: async (values) => store.check?.(procedure, values),
    checkLine: (values) => void writer.plan(procedure.client, writer.prepare(values, true)),
    mend: async (names) => store.mend?.(procedure, names),
    write: (values) => store.write(procedure, values),
    async checkModel() {
      if (!map.section.match || (await isModel(procedure.client, map))) return;
      throw new FieldError('REJECTED', `${state.label} is not a ${options.profile?.id}. Check the unit id.`);
    },
  });
  return settingsActions(options.profile, {
    points: store.points,
    readOnly,
    rounded: (point, value) => writtenValues(writer.prepare({ [point]: value }, true))[point] ?? null,
    exclusively: (steps) => device.procedure((procedure) => steps(accessIn(procedure)), 'background'),
  });
}
