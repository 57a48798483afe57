// A device's settings as one JSON object, and back, in any protocol.
import { isDeepStrictEqual } from 'node:util';
import { type Actions, requireConfirmation } from './actions';
import { badInput, FieldError, withNote } from '../base/errors';
import { readBoolean, readRecord, show } from '../base/input';
import type { CompiledHead, Value } from '../profile/format';
import type { Point } from '../profile/point';

const BACKUP_FORMAT = 1;

/** A device's settings, while no other request can come between the steps. */
export interface SettingsAccess {
  /** Throws if the device shows that it is another model. */
  checkModel?(): Promise<void>;
  /** A setting that the device does not hold is null. */
  read(names: readonly string[]): Promise<Record<string, Value>>;
  write(values: Record<string, unknown>): Promise<void>;
}

export interface SettingsHolder {
  /** Each setting by its name in a backup, with its point. */
  points: ReadonlyMap<string, Point>;
  /** Checks a value for a point, and gives it as the device will hold it. */
  rounded(point: string, value: unknown): Value;
  exclusively<T>(steps: (access: SettingsAccess) => Promise<T>): Promise<T>;
}

interface Restore {
  settings: Record<string, unknown>;
  dryRun: boolean;
  includeLine: boolean;
}

/** The writable points, but not live outputs, commands, passwords or clocks. */
export function isSetting({ spec, rawKind, readable }: Point): boolean {
  return (
    spec.writable === true && (spec.role ?? 'line') === 'line' && readable && !spec.hidden && rawKind.kind !== 'time'
  );
}

export function settingsActions(profile: CompiledHead | undefined, holder: SettingsHolder): Actions {
  const names = [...holder.points.keys()];
  if (!profile || names.length === 0) return {};
  return {
    backup: {
      async run() {
        const settings = await holder.exclusively((access) => access.read(names));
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
        const stranger = Object.keys(settings).find((name) => !holder.points.has(name));
        if (stranger !== undefined) {
          throw badInput(
            `This profile has no setting ${show(stranger)}. Give it the backup’s profileSettings, or remove that one.`,
          );
        }
        const flag = (name: string): boolean => readBoolean(name, backup[name] ?? msg[name], false);
        const request = { settings, dryRun: flag('dryRun'), includeLine: flag('includeLine') };
        if (!request.dryRun) requireConfirmation(confirmed, 'A restore replaces the device’s settings');
        return holder.exclusively((access) => restore(holder, access, request));
      },
    },
  };
}

async function restore(holder: SettingsHolder, access: SettingsAccess, request: Restore): Promise<unknown> {
  const { settings, dryRun, includeLine } = request;
  await access.checkModel?.();
  const current = await access.read(Object.keys(settings));
  const isLine = (name: string): boolean => holder.points.get(name)?.spec.role === 'line';
  const byName = <T>(names: string[], valueOf: (name: string) => T): Record<string, T> =>
    Object.fromEntries(names.map((name) => [name, valueOf(name)]));
  const rounded = (name: string): Value => {
    try {
      return holder.rounded(holder.points.get(name)?.name ?? name, settings[name]);
    } catch (error) {
      throw withNote(error, `Correct ${name} in the backup; nothing was written.`);
    }
  };

  const differing = Object.keys(settings).filter((name) => !isDeepStrictEqual(settings[name], current[name]));
  // A null or an unlisted code was no valid value in the device that the backup came from.
  const isUnlisted = (name: string): boolean => {
    const codes = holder.points.get(name)?.spec.enum;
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
    await access.write(byName(plain, (name) => settings[name]));
    const held = await access.read(plain).catch((error: unknown) => {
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
    await access.write(byName(line, (name) => settings[name])).catch((error: unknown) => {
      throw withNote(error, 'All but the address and line settings is restored.');
    });
  }
  return { differences, skipped, written: changed };
}
