import { builtinProfile, driverOf } from '../../lib/devices/catalogue';
import { badInput } from '../../lib/base/errors';
import { isEmpty, readChoice, readRecord, readText } from '../../lib/base/input';
import { profileFromFile, profileFromText } from '../../lib/loading/load';
import type { Profile } from '../../lib/loading/compile';
import { profilePath } from './profile-path';

/** The profile that a device-profile's properties describe. A relative path starts at one of `folders`. */
export function loadProfile(config: Record<string, unknown>, folders = ['.']): Profile {
  const source = readChoice('source', config.source, ['builtin', 'text', 'file'], 'builtin');
  const settings = readSettings(config.settings);
  if (source === 'builtin') return builtinProfile(readText('model', config.model).trim(), settings);
  const profile =
    source === 'text'
      ? profileFromText(readText('text', config.text), settings)
      : profileFromFile(profilePath(readText('path', config.path), folders), settings);
  driverOf(profile);
  return profile;
}

/** An object, or its JSON, as an environment variable gives it. */
function readSettings(value: unknown): Record<string, unknown> {
  if (isEmpty(value)) return {};
  try {
    return readRecord('settings', typeof value === 'string' ? JSON.parse(value) : value);
  } catch {
    throw badInput('settings must be an object such as {"channels": 4}.');
  }
}
