// A device's settings as one JSON object, and back.
import { isDeepStrictEqual } from 'node:util';
import { type Actions, requireConfirmation } from '../actions';
import { badInput, FieldError, withNote } from '../errors';
import { readBoolean, readRecord, show } from '../input';
import type { Value } from '../profile/format';
import type { ModbusMap, ModbusPoint } from '../profile/modbus-map';
import type { ModbusDevice, Procedure } from './device';
import { isModel } from './identify';

const BACKUP_FORMAT = 1;

interface Restore {
  settings: Record<string, unknown>;
  dryRun: boolean;
  includeLine: boolean;
}

type Differences = Record<string, { from: Value; to: unknown }>;

/** Not live outputs, commands, passwords or clocks. */
export function settingsOf({ points, section }: ModbusMap): ModbusPoint[] {
  return points.all.filter(({ name, spec, rawKind, offLimits }) => {
    const isSetting = spec.writable && (spec.role ?? 'line') === 'line' && !offLimits && !spec.hidden;
    return isSetting && rawKind.kind !== 'time' && name !== section.writeLock?.point;
  });
}

export function backupActions(device: ModbusDevice): Actions {
  const names = settingsOf(device.map).map(({ name }) => name);
  const { profile } = device.options;
  if (!profile || names.length === 0) return {};
  return {
    backup: {
      async run() {
        const settings = await device.procedure((procedure) => procedure.read(names), 'background');
        const profileSettings = Object.fromEntries(profile.settings);
        return { format: BACKUP_FORMAT, model: profile.id, timestamp: Date.now(), profileSettings, settings };
      },
    },
    restore: {
      async run(payload, { msg, confirmed }) {
        const backup = readRecord('The payload', payload);
        if ((backup.format ?? BACKUP_FORMAT) !== BACKUP_FORMAT) {
          throw badInput(
            `This release reads backups of format ${BACKUP_FORMAT}, not ${show(backup.format)}. Update Fieldline.`,
          );
        }
        if (backup.model !== profile.id) {
          throw badInput(`The backup is of the model ${show(backup.model)}, and this device is a ${profile.id}.`);
        }
        const settings = readRecord('The backup’s settings', backup.settings);
        const known = new Set(names);
        const stranger = Object.keys(settings).find((name) => !known.has(name));
        if (stranger !== undefined) {
          throw badInput(
            `This profile has no setting ${show(stranger)}. Give it the backup’s profileSettings, or remove that one.`,
          );
        }
        const flag = (name: string): boolean => readBoolean(name, backup[name] ?? msg[name], false);
        const request = { settings, dryRun: flag('dryRun'), includeLine: flag('includeLine') };
        if (!request.dryRun) requireConfirmation(confirmed, 'A restore replaces the device’s settings');
        return device.procedure((procedure) => restore(procedure, request), 'background');
      },
    },
  };
}

async function restore(procedure: Procedure, { settings, dryRun, includeLine }: Restore): Promise<unknown> {
  const { device } = procedure;
  const { map, writer } = device;
  if (map.section.match && !(await isModel(procedure.client, map))) {
    throw new FieldError(
      'REJECTED',
      `${device.station.label} is not a ${device.options.profile?.id}. Check the unit id.`,
    );
  }
  const current = await procedure.read(Object.keys(settings));
  const isLine = (name: string): boolean => map.points.get(name).spec.role === 'line';
  const differing = Object.keys(settings).filter((name) => !isDeepStrictEqual(settings[name], current[name]));
  // A null was no valid value in the device that the backup came from.
  const skipped = differing.filter((name) => settings[name] === null || (isLine(name) && !includeLine));
  const changed = differing.filter((name) => !skipped.includes(name));
  const differences: Differences = Object.fromEntries(
    changed.map((name) => [name, { from: current[name] ?? null, to: settings[name] }]),
  );
  const writes =
    changed.length > 0 ? writer.prepare(Object.fromEntries(changed.map((name) => [name, settings[name]])), true) : [];
  if (dryRun) return { differences, skipped, written: [] };

  const plain = writes.filter(({ point }) => !isLine(point.name));
  if (plain.length > 0) {
    await device.writeWithin(procedure, plain);
    const wanted = writer.valuesOf(plain);
    const held = await procedure.read(Object.keys(wanted)).catch((error: unknown) => {
      throw withNote(error, 'The settings were written, but could not be read back. Restore again to check them.');
    });
    const wrong = Object.keys(wanted).filter((name) => !isDeepStrictEqual(wanted[name], held[name]));
    if (wrong.length > 0) {
      const list = wrong.map((name) => `${name} is ${show(held[name])}, not ${show(wanted[name])}`).join('; ');
      throw new FieldError('REJECTED', `The device did not keep all that was written: ${list}. The rest is restored.`);
    }
  }
  // Last, and not read back: the device may now be at another address or speed.
  const line = writes.filter(({ point }) => isLine(point.name));
  if (line.length > 0) {
    await device.writeWithin(procedure, line).catch((error: unknown) => {
      throw withNote(error, 'All but the address and line settings is restored.');
    });
  }
  return { differences, skipped, written: changed };
}
