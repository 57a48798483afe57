// The profile that a device-profile's form describes. A file is only ever the one that the node was deployed with.
import { PROTOCOLS } from '../../lib/loading/protocols';
import type { NodeAPI } from 'node-red';
import { messageOf } from '../../lib/base/errors';
import { isEmpty, isRecord, readChoice, readText } from '../../lib/base/input';
import { ProfileError } from '../../lib/profile/faults';
import { decodeFile, readProfileFile } from '../../lib/loading/file-text';
import { isRegisterMap } from '../../lib/loading/load';
import type { Profile } from '../../lib/loading/compile';
import { isMeantAsMap, loadRegisterMap } from '../../lib/loading/register-map/deployed';
import { loadProfile } from '../device-profile/load-profile';
import { profileFolders, profilePath } from '../device-profile/profile-path';
import type { ProfileReport, Properties } from '../common/editor-api';
import { deployedProperties, isEnvReference, withEnv } from './deployed';
import { RouteRefusal } from './route';

const MAX_FAULTS = 200;
const KEEP_LOADED_MS = 10_000;

export type Inspection = Omit<ProfileReport, 'profile'> & { profile?: Profile };

interface Origin {
  /** For `loadProfile`. */
  config: Properties;
  /** Absent for a built-in model. */
  content?: Buffer | string;
}

/** Errors quote what they find, so a file is parsed only if it plainly means to be a profile. */
function isMeantAsProfile(content: Buffer, deployedSettings: unknown): boolean {
  if (isRegisterMap(content)) return isMeantAsMap(content, isRecord(deployedSettings) ? deployedSettings : {});
  const text = decodeFile(content);
  return /\bformat["']?\s*:\s*1\b/.test(text) && new RegExp(`\\b(${PROTOCOLS.join('|')})["']?\\s*:`).test(text);
}

function originOf(RED: NodeAPI, form: Properties): Origin {
  const deployed = deployedProperties(RED, { ...form, type: 'device-profile' });
  const property = (name: string, mustBeDeployed = isEnvReference(form[name])): unknown => {
    if (!mustBeDeployed) return form[name];
    if (!deployed || deployed[name] !== form[name]) throw new RouteRefusal('deployFirst');
    return withEnv(RED, { id: form.id, value: form[name] }).value;
  };
  const source = readChoice('source', property('source'), ['builtin', 'text', 'file'], 'builtin');
  if (source === 'builtin') return { config: { source, model: property('model') } };
  if (source === 'text') {
    const text = readText('text', property('text'));
    return { config: { source, text }, content: text };
  }
  if (deployed?.source !== form.source) throw new RouteRefusal('deployFirst');
  const path = profilePath(readText('path', property('path', true)), profileFolders(RED));
  const content = readProfileFile(path);
  if (!isMeantAsProfile(content, deployed?.settings)) throw new RouteRefusal('notAProfile');
  return { config: { source, path }, content };
}

let lastLoaded: { key: string; profile: Profile } | undefined;
let forgetting: NodeJS.Timeout | undefined;

/** A form that shows live values sends the same text every second or two, and parsing it holds up the running flows. */
function load(config: Properties): Profile {
  if (config.source !== 'text') return loadProfile(config);
  const key = JSON.stringify([config.text, config.settings]);
  if (lastLoaded?.key !== key) lastLoaded = { key, profile: loadProfile(config) };
  clearTimeout(forgetting);
  forgetting = setTimeout(() => (lastLoaded = undefined), KEEP_LOADED_MS).unref();
  return lastLoaded.profile;
}

/** For those who may deploy. Throws what is wrong with it. */
export function profileOfForm(RED: NodeAPI, form: Properties): Profile {
  const { settings } = withEnv(RED, { id: form.id, settings: form.settings });
  return load({ ...originOf(RED, form).config, settings });
}

/** For those who may only look: a setting from the environment counts as its default, so no error can quote it. */
export function inspectProfile(RED: NodeAPI, form: Properties): Inspection {
  const given = isRecord(form.settings)
    ? Object.fromEntries(Object.entries(form.settings).filter(([, value]) => !isEnvReference(value)))
    : isEnvReference(form.settings)
      ? {}
      : form.settings;
  let fields: Pick<Inspection, 'settings' | 'assumptions'> = {};
  let origin: Origin | undefined;
  try {
    origin = originOf(RED, form);
    const { content, config } = origin;
    if (content !== undefined && isRegisterMap(content)) {
      const fileName = typeof config.path === 'string' ? config.path : undefined;
      const { assumptions, profile, faults } = loadRegisterMap(content, isRecord(given) ? given : {}, fileName);
      fields = { settings: {}, assumptions };
      if (isRecord(given) || isEmpty(given)) return { ...fields, profile, faults: faults.slice(0, MAX_FAULTS) };
    }
    const profile = load({ ...config, settings: given });
    return { settings: profile.document.settings ?? {}, ...fields, profile, faults: [] };
  } catch (error) {
    if (error instanceof RouteRefusal) {
      return { faults: [], withheld: error.reason === 'notAProfile' ? 'notAProfile' : 'deployFirst' };
    }
    const faults = error instanceof ProfileError ? error.faults : [{ message: messageOf(error) }];
    // Without values for them, a second load would fail as the first did.
    const hasValues = isRecord(given) ? Object.keys(given).length > 0 : !isEmpty(given);
    return {
      settings: origin && hasValues ? declaredSettings(origin) : undefined,
      ...fields,
      faults: faults.slice(0, MAX_FAULTS),
    };
  }
}

/** A wrong value must not take away the field in which to correct it. */
function declaredSettings({ config }: Origin): Inspection['settings'] {
  try {
    return loadProfile(config).document.settings ?? {};
  } catch {
    return undefined;
  }
}
