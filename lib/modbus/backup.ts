// A device's settings as one JSON object, and back.
import { isDeepStrictEqual } from 'node:util';
import { type Actions, requireConfirmation } from '../actions';
import { badInput, FieldError, withNote } from '../errors';
import { readBoolean, readRecord, show } from '../input';
import type { Value } from '../profile/format';
import type { ModbusDevice, Procedure } from './device';
import type { SettingsStore } from './driver';
import { isModel } from './identify';

const BACKUP_FORMAT = 1;

interface Restore {
  settings: Record<string, unknown>;
  dryRun: boolean;
  includeLine: boolean;
}

/** The writable points, but not live outputs, commands, passwords or clocks. */
function plainStore(device: ModbusDevice): SettingsStore {
  const { points, section } = device.map;
  const settings = points.all.filter(({ name, spec, rawKind, offLimits }) => {
    const isSetting = spec.writable && (spec.role ?? 'line') === 'line' && !offLimits && !spec.hidden;
    return isSetting && rawKind.kind !== 'time' && name !== section.writeLock?.point;
  });
  return {
    points: new Map(settings.map((point) => [point.name, point])),
    read: (procedure, names) => procedure.read(names),
    write: (procedure, values) => device.writeWithin(procedure, device.writer.prepare(values, true)),
  };
}

export function backupActions(device: ModbusDevice): Actions {
  const plain = plainStore(device);
  const store = device.options.driver.settings?.(device, plain) ?? plain;
  const names = [...store.points.keys()];
  const { profile } = device.options;
  if (!profile || names.length === 0) return {};
  return {
    backup: {
      async run() {
        const settings = await device.procedure((procedure) => store.read(procedure, names), 'background');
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
        const stranger = Object.keys(settings).find((name) => !store.points.has(name));
        if (stranger !== undefined) {
          throw badInput(
            `This profile has no setting ${show(stranger)}. Give it the backup’s profileSettings, or remove that one.`,
          );
        }
        const flag = (name: string): boolean => readBoolean(name, backup[name] ?? msg[name], false);
        const request = { settings, dryRun: flag('dryRun'), includeLine: flag('includeLine') };
        if (!request.dryRun) requireConfirmation(confirmed, 'A restore replaces the device’s settings');
        return device.procedure((procedure) => restore(procedure, store, request), 'background');
      },
    },
  };
}

async function restore(procedure: Procedure, store: SettingsStore, request: Restore): Promise<unknown> {
  const { settings, dryRun, includeLine } = request;
  const { map, writer, station, options } = procedure.device;
  if (map.section.match && !(await isModel(procedure.client, map))) {
    throw new FieldError('REJECTED', `${station.label} is not a ${options.profile?.id}. Check the unit id.`);
  }
  const current = await store.read(procedure, Object.keys(settings));
  const isLine = (name: string): boolean => store.points.get(name)?.spec.role === 'line';
  const byName = <T>(names: string[], valueOf: (name: string) => T): Record<string, T> =>
    Object.fromEntries(names.map((name) => [name, valueOf(name)]));
  /** Checks a setting, and gives it as the device will hold it. */
  const rounded = (name: string): Value => {
    const point = store.points.get(name)?.name ?? name;
    try {
      return writer.valuesOf(writer.prepare({ [point]: settings[name] }, true))[point] ?? null;
    } catch (error) {
      throw withNote(error, `Correct ${name} in the backup; nothing was written.`);
    }
  };

  const differing = Object.keys(settings).filter((name) => !isDeepStrictEqual(settings[name], current[name]));
  // A null or an unlisted code was no valid value in the device that the backup came from.
  const isUnlisted = (name: string): boolean => {
    const codes = store.points.get(name)?.spec.enum;
    return codes !== undefined && typeof settings[name] === 'number' && !Object.values(codes).includes(settings[name]);
  };
  const isSkipped = (name: string): boolean =>
    settings[name] === null || isUnlisted(name) || (isLine(name) && !includeLine);
  const skipped = differing.filter(isSkipped);
  const changed = differing.filter((name) => !isSkipped(name));
  const wanted = byName(changed, rounded);
  const differences = byName(changed, (name) => ({ from: current[name] ?? null, to: wanted[name] }));
  if (dryRun) return { differences, skipped, written: [] };

  const plain = changed.filter((name) => !isLine(name));
  if (plain.length > 0) {
    await store.write(
      procedure,
      byName(plain, (name) => settings[name]),
    );
    const held = await store.read(procedure, plain).catch((error: unknown) => {
      throw withNote(error, 'The settings were written, but could not be read back. Restore again to check them.');
    });
    const wrong = plain.filter((name) => !isDeepStrictEqual(wanted[name], held[name]));
    if (wrong.length > 0) {
      const list = wrong.map((name) => `${name} is ${show(held[name])}, not ${show(wanted[name])}`).join('; ');
      throw new FieldError('REJECTED', `The device did not keep all that was written: ${list}. The rest is restored.`);
    }
  }
  // Last, and not read back: the device may now be at another address or speed.
  const line = changed.filter(isLine);
  if (line.length > 0) {
    await store
      .write(
        procedure,
        byName(line, (name) => settings[name]),
      )
      .catch((error: unknown) => {
        throw withNote(error, 'All but the address and line settings is restored.');
      });
  }
  return { differences, skipped, written: changed };
}
