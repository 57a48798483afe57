// A device's settings as one JSON object, and back, in any protocol.
import { type Actions, requireConfirmation } from './actions';
import { badInput, toFieldError } from '../base/errors';
import { readBoolean, readNames, readRecord, show } from '../base/input';
import type { CompiledHead, Value } from '../profile/format';
import { restore } from './restore';
import type { SettingsAccess, SettingsHolder } from './settings-access';

const BACKUP_FORMAT = 1;
const NAMES_IN_A_WARNING = 10;

export function settingsActions(profile: CompiledHead | undefined, holder: SettingsHolder): Actions {
  const names = [...holder.points.keys()];
  const all = [...names, ...holder.readOnly];
  if (!profile || all.length === 0) return {};
  return {
    backup: {
      async run(_payload, context) {
        const values = await holder.exclusively((access) => readAll(access, all));
        const valuesOf = (some: readonly string[]): Record<string, Value> =>
          Object.fromEntries(some.map((name) => [name, values[name] ?? null]));
        const missing = all.filter((name) => values[name] === undefined);
        if (missing.length > 0) {
          context.annotate({ warning: `This backup is incomplete: the device refused to give ${listOf(missing)}.` });
        }
        return {
          format: BACKUP_FORMAT,
          model: profile.id,
          timestamp: Date.now(),
          profileSettings: Object.fromEntries(profile.settings),
          settings: valuesOf(names),
          ...(holder.readOnly.length > 0 && { readOnlySettings: valuesOf(holder.readOnly) }),
          ...(missing.length > 0 && { missing }),
        };
      },
    },
    restore: {
      async run(payload, context) {
        const backup = readRecord('The payload', payload);
        refuseMisspeltFlags(backup);
        const flag = (name: string): boolean => readBoolean(name, backup[name] ?? context.msg[name], false);
        const contents = contentsOf(backup, profile.id, holder);
        const request = { ...contents, dryRun: flag('dryRun'), includeLine: flag('includeLine') };
        if (!request.dryRun) requireConfirmation(context.confirmed, 'A restore replaces the device’s settings');
        const reply = await holder.exclusively((access) => restore(holder, access, request));
        const warnings = [
          request.missing.length > 0 &&
            `The backup lacks ${listOf(request.missing)}. Check them on the device; nothing that arms them was switched on.`,
          reply.byHand && `These can not be written, so key them in by hand: ${listOf(Object.keys(reply.byHand))}.`,
        ].filter(Boolean);
        if (warnings.length > 0) context.annotate({ warning: warnings.join(' ') });
        return reply;
      },
    },
  };
}

/** Users add notes to stored backups, so other keys pass. A `dryrun` that passed would restore for real. */
function refuseMisspeltFlags(backup: Record<string, unknown>): void {
  for (const key of Object.keys(backup)) {
    const letters = key.replace(/[^a-z]/gi, '').toLowerCase();
    const flag = ['dryRun', 'includeLine'].find((name) => name.toLowerCase() === letters && name !== key);
    if (flag) throw badInput(`The payload has the unknown key ${show(key)}. Did you mean ${flag}?`);
  }
}

/** A refusal may pass, so what was refused is asked for once more. If all of it is refused again, the rest stands. */
async function readAll(access: SettingsAccess, names: string[]): Promise<Record<string, Value>> {
  const values = await access.read(names);
  const refused = names.filter((name) => values[name] === undefined);
  if (refused.length === 0) return values;
  const late = await access.read(refused).catch((error: unknown) => {
    if (toFieldError(error).code !== 'EXCEPTION') throw error;
  });
  return { ...values, ...late };
}

function contentsOf(
  backup: Record<string, unknown>,
  model: string,
  holder: SettingsHolder,
): Record<'settings' | 'readOnlySettings', Record<string, unknown>> & { missing: string[] } {
  if ((backup.format ?? BACKUP_FORMAT) !== BACKUP_FORMAT) {
    throw badInput(
      `This release reads backups of format ${BACKUP_FORMAT}, not ${show(backup.format)}. Update Fieldline.`,
    );
  }
  if (backup.model !== model) {
    throw badInput(`The backup is of the model ${show(backup.model)}, and this device is a ${model}.`);
  }
  const settings = readRecord('The backup’s settings', backup.settings);
  const readOnlySettings = readRecord('The backup’s readOnlySettings', backup.readOnlySettings ?? {});
  const readOnly = new Set(holder.readOnly);
  const stranger =
    Object.keys(settings).find((name) => !holder.points.has(name)) ??
    Object.keys(readOnlySettings).find((name) => !readOnly.has(name));
  if (stranger !== undefined) {
    throw badInput(
      `This profile has no setting ${show(stranger)}. Give it the backup’s profileSettings, or remove that one.`,
    );
  }
  // A value that the user has filled in since is no hole.
  const isHole = (name: string): boolean => (settings[name] ?? readOnlySettings[name] ?? null) === null;
  const missing = (readNames('The backup’s missing', backup.missing) ?? []).filter(isHole);
  return { settings, readOnlySettings, missing };
}

function listOf(names: readonly string[]): string {
  const more = names.length - NAMES_IN_A_WARNING;
  return names.slice(0, NAMES_IN_A_WARNING).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
