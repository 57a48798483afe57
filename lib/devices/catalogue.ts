// The built-in devices: each folder here has a profile.yaml, and where needed a driver beside it.
import type { Protocol } from '../loading/protocols';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { show } from '../base/input';
import type { StationDriver } from '../protocols/iec60870/station/script';
import type { ModbusDriver } from '../protocols/modbus/driver';
import { ProfileError, suggestion } from '../profile/faults';
import { compileProfile, type Profile } from '../loading/compile';
import { parseYaml, type Source } from '../loading/source';

/** A device's driver module exports a driver under the name of each protocol that needs one. */
type Drivers = Partial<Record<Protocol, unknown>> & { modbus?: ModbusDriver; iec101?: StationDriver };

/** Of different models and settings. Past it, the one that was used least recently is dropped. */
const MAX_COMPILED = 128;

export const MODELS: readonly string[] = readdirSync(__dirname, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name)
  .sort();

const sources = new Map<string, Source>();
const compiled = new Map<string, Profile>();

export function builtinText(model: string): string {
  return readFileSync(join(folderOf(model), 'profile.yaml'), 'utf8');
}

export function builtinProfile(model: string, settings: Record<string, unknown> = {}): Profile {
  const key = JSON.stringify([model, settings]);
  let profile = compiled.get(key);
  if (!profile) {
    const source = sources.get(model) ?? parseYaml(builtinText(model));
    sources.set(model, source);
    profile = compileProfile(source, settings);
  }
  // A Map keeps its keys in the order of insertion.
  compiled.delete(key);
  compiled.set(key, profile);
  if (compiled.size > MAX_COMPILED) compiled.delete(compiled.keys().next().value as string);
  return profile;
}

/** False for a user's profile, even if it has a built-in model's id. */
export function isBuiltin({ id, document }: Profile): boolean {
  return sources.get(id)?.data === document;
}

/** The code that a profile names. Only a built-in device's can be named, so a profile brings none of its own. */
export function driverOf(profile: Profile | undefined): Drivers {
  if (profile?.driver === undefined) return {};
  const path = join(folderOf(profile.driver), `driver${extname(__filename)}`);
  if (!existsSync(path)) throw new ProfileError([{ message: `${profile.driver} has no driver. Remove the field.` }]);
  return createRequire(__filename)(path) as Drivers;
}

function folderOf(model: string): string {
  if (MODELS.includes(model)) return join(__dirname, model);
  const hint = suggestion(model, MODELS) || ` Use one of ${MODELS.join(', ')}.`;
  throw new ProfileError([{ message: `There is no built-in model ${show(model)}.${hint}` }]);
}
