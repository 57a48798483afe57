// Makes a device's settings those of a backup.
import { isDeepStrictEqual } from 'node:util';
import { FieldError, withNote } from '../base/errors';
import { show } from '../base/input';
import type { PointSpec, Value } from '../profile/format';
import { PointNames } from '../profile/point-names';
import { type Change, restoreStages } from './restore-order';
import type { SettingsAccess, SettingsHolder } from './settings-access';

export interface RestoreRequest {
  settings: Record<string, unknown>;
  readOnlySettings: Record<string, unknown>;
  /** What the device refused to give when the backup was made. */
  missing: readonly string[];
  dryRun: boolean;
  includeLine: boolean;
}

type Differences = Record<string, { from: Value; to: unknown }>;

export interface RestoreReply {
  differences: Differences;
  skipped: string[];
  written: string[];
  /** Read-only settings that differ. */
  byHand?: Differences;
}

function byName<T>(names: readonly string[], valueOf: (name: string) => T): Record<string, T> {
  return Object.fromEntries(names.map((name) => [name, valueOf(name)]));
}

export async function restore(
  holder: SettingsHolder,
  access: SettingsAccess,
  request: RestoreRequest,
): Promise<RestoreReply> {
  const { settings, dryRun, includeLine } = request;
  await access.checkModel?.();
  const names = Object.keys(settings);
  const current = await access.read(names);
  const byHand = await differencesByHand(access, request);
  const specOf = (name: string): PointSpec | undefined => holder.points.get(name)?.spec;
  const isLine = (name: string): boolean => specOf(name)?.role === 'line';
  const rounded = (name: string, value: unknown): Value => {
    try {
      return holder.rounded(holder.points.get(name)?.name ?? name, value);
    } catch (error) {
      throw withNote(error, `Correct ${name} in the backup; nothing was written.`);
    }
  };

  // A null or an unlisted code was no valid value in the device that the backup came from.
  const isUnlisted = (name: string): boolean => {
    const codes = specOf(name)?.otherCodes ? undefined : specOf(name)?.enum;
    return codes !== undefined && typeof settings[name] === 'number' && !Object.values(codes).includes(settings[name]);
  };
  const holes = new PointNames(request.missing);
  const armsHole = (name: string): boolean => {
    const { points = [], off } = specOf(name)?.arms ?? {};
    return settings[name] !== off && points.some((pattern) => holes.has(pattern));
  };
  const isSkipped = (name: string): boolean =>
    settings[name] === null || isUnlisted(name) || armsHole(name) || (isLine(name) && !includeLine);
  const differing = names.filter((name) => !isDeepStrictEqual(settings[name], current[name]));
  const changed = differing.filter((name) => !isSkipped(name));
  const wanted = byName(changed, (name) => rounded(name, settings[name]));
  const reply = {
    differences: byName(changed, (name) => ({ from: current[name] ?? null, to: wanted[name] })),
    skipped: differing.filter(isSkipped),
    ...(Object.keys(byHand).length > 0 && { byHand }),
  };
  const plain = changed.filter((name) => !isLine(name));
  const changeOf = (name: string): Change => {
    const arms = specOf(name)?.arms;
    const off = arms?.off === undefined ? undefined : rounded(name, arms.off);
    const to = name in wanted ? wanted[name] : current[name];
    return { name, from: current[name], to: to ?? null, arms: arms && { ...arms, off } };
  };
  const kept = names.filter((name) => specOf(name)?.arms?.offFor && !(name in wanted) && !isSkipped(name));
  const stages = restoreStages(plain.map(changeOf), kept.map(changeOf));
  if (plain.length > 0) await access.check?.(byName(plain, (name) => settings[name]));
  const line = changed.filter(isLine);
  if (line.length > 0) access.checkLine?.(byName(line, (name) => settings[name]));
  if (dryRun) return { ...reply, written: [] };

  await access.mend?.(names);
  for (const [index, stage] of stages.entries()) {
    // The backup's own value, as rounding it twice may not give the same.
    const given = (name: string): unknown => (stage[name] === wanted[name] ? settings[name] : stage[name]);
    await writeAndCheck(access, byName(Object.keys(stage), given), stage).catch((error: unknown) => {
      throw withNote(error, stateAfter(stages, index));
    });
  }
  // Last, and not read back: the device may now be at another address or speed.
  if (line.length > 0) {
    await access.write(byName(line, (name) => settings[name])).catch((error: unknown) => {
      throw withNote(error, 'All but the address and line settings is restored.');
    });
  }
  return { ...reply, written: changed };
}

async function differencesByHand(access: SettingsAccess, request: RestoreRequest): Promise<Differences> {
  const { readOnlySettings: wanted } = request;
  const missing = new Set(request.missing);
  const names = Object.keys(wanted).filter((name) => !missing.has(name));
  if (names.length === 0) return {};
  const current = await access.read(names);
  const differing = names.filter((name) => !isDeepStrictEqual(wanted[name], current[name]));
  return byName(differing, (name) => ({ from: current[name] ?? null, to: wanted[name] }));
}

async function writeAndCheck(
  access: SettingsAccess,
  values: Record<string, unknown>,
  expected: Record<string, Value>,
): Promise<void> {
  const names = Object.keys(values);
  await access.write(values);
  const held = await access.read(names).catch((error: unknown) => {
    throw withNote(error, 'The settings were written, but could not be read back.');
  });
  const wrong = names.filter((name) => !isDeepStrictEqual(expected[name], held[name]));
  if (wrong.length === 0) return;
  const list = wrong.map((name) => `${name} is ${show(held[name] ?? null)}, not ${show(expected[name])}`).join('; ');
  throw new FieldError('REJECTED', `The device did not keep all that was written: ${list}.`);
}

/** What a failure in this stage leaves undone. */
function stateAfter(stages: Record<string, Value>[], failed: number): string {
  const unsent = stages.slice(failed + 1).flatMap(Object.keys);
  const begun = new Set(stages.slice(0, failed + 1).flatMap(Object.keys));
  const leftOff = unsent.filter((name) => begun.has(name));
  return [
    unsent.length > 0 && `Not restored, as they come after these: ${[...new Set(unsent)].join(', ')}.`,
    leftOff.length > 0 && `${leftOff.join(', ')} may be left switched off.`,
    'Restore again to finish.',
  ]
    .filter(Boolean)
    .join(' ');
}
