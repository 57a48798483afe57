import { PROTOCOLS } from './protocols';
import { ProfileError } from '../profile/faults';
import { decodeFile, readProfileFile } from './file-text';
import { compileProfile, type Profile } from './compile';
import { likelyCause } from './causes';
import { hasMarkdownTable, isWorkbook } from './register-map/formats';
import { parseYaml } from './source';

const PROFILE_FIELD = new RegExp(`^[ \\t]*["']?(format|${PROTOCOLS.join('|')})["']?:( *\\{|( +\\d+)? *(#.*)?$)`, 'm');
/** JSON after a comment or in a code fence, or YAML with no-break spaces. */
const DAMAGED_PROFILE = /"format":\s?1\b|^format:\u00a01\b/m;

/** Whether text is a register map rather than YAML or JSON, which has a profile's fields or at least begins like one. */
export function isRegisterMap(input: string | Buffer): boolean {
  if (isWorkbook(input)) return true;
  const text = typeof input === 'string' ? input : decodeFile(input);
  if (PROFILE_FIELD.test(text) || DAMAGED_PROFILE.test(text)) return false;
  const first = /^[ \t\ufeff]*(?!#|---|%(?!PDF))(\S.*)/m.exec(text)?.[1] ?? '{';
  return hasMarkdownTable(text) || !/^([{[]|[a-z]\w*:( [&[{].*| [^,;\t]*)?$)/.test(first);
}

/**
 * From YAML, JSON or a register map, whose `settings` overrule what is assumed about it.
 * Throws a ProfileError with every fault that it finds.
 */
export function profileFromText(
  input: string | Buffer,
  settings?: Record<string, unknown>,
  fileName?: string,
): Profile {
  if (isRegisterMap(input)) {
    // Loaded only here, as most flows have no register map.
    const { loadRegisterMap } = require('./register-map/deployed') as typeof import('./register-map/deployed');
    const { profile, faults } = loadRegisterMap(input, settings, fileName);
    if (!profile) throw new ProfileError(faults);
    return profile;
  }
  const text = typeof input === 'string' ? input : decodeFile(input);
  if (text.trim() === '') throw new ProfileError([{ line: 1, message: 'The profile is empty.' }]);
  try {
    return compileProfile(parseYaml(text), settings);
  } catch (error) {
    const cause = error instanceof ProfileError && likelyCause(text);
    throw cause ? new ProfileError([cause, ...error.faults]) : error;
  }
}

export function profileFromFile(path: string, settings?: Record<string, unknown>): Profile {
  return profileFromText(readProfileFile(path), settings, path);
}
