import { PROTOCOLS } from './protocols';
import { ProfileError } from '../profile/faults';
import { decodeFile, readProfileFile } from './file-text';
import { compileProfile, type Profile } from './compile';
import { importRegisterMap } from './register-map/import';
import { parseYaml } from './source';

const PROFILE_FIELD = new RegExp(`^[ \\t]*["']?(format|${PROTOCOLS.join('|')})["']?:( *\\{|( +\\d+)? *(#.*)?$)`, 'm');

/** Whether text is a register map rather than YAML or JSON, which has a profile's fields or at least begins like one. */
export function isRegisterMap(text: string): boolean {
  const first = /^[ \t\ufeff]*(?!#|---|%)(\S.*)/m.exec(text)?.[1] ?? '{';
  return !PROFILE_FIELD.test(text) && !/^([{[]|[a-z]\w*:( [&[{].*| [^,;\t]*)?$)/.test(first);
}

/**
 * From YAML, JSON or a register map, whose `settings` overrule what is assumed about it.
 * Throws a ProfileError with every fault that it finds.
 */
export function profileFromText(input: string | Buffer, settings?: Record<string, unknown>): Profile {
  const text = typeof input === 'string' ? input : decodeFile(input);
  if (text.trim() === '') throw new ProfileError([{ line: 1, message: 'The profile is empty.' }]);
  if (!isRegisterMap(text)) return compileProfile(parseYaml(text), settings);
  const { profile, faults } = importRegisterMap(input, settings);
  if (!profile) throw new ProfileError(faults);
  return profile;
}

export function profileFromFile(path: string, settings?: Record<string, unknown>): Profile {
  return profileFromText(readProfileFile(path), settings);
}
