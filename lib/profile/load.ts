import { decodeFile, readProfileFile } from './file-text';
import { compileProfile, type Profile } from './profile';
import { parseYaml } from './source';

/** Each throws a ProfileError with every fault that it finds. */
export function profileFromText(text: string, settings?: Record<string, unknown>): Profile {
  return compileProfile(parseYaml(text), settings);
}

export function profileFromFile(path: string, settings?: Record<string, unknown>): Profile {
  return profileFromText(decodeFile(readProfileFile(path)), settings);
}
