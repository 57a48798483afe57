import { parseArgs } from 'node:util';
import { driverOf } from '../devices/catalogue';
import { badInput } from '../base/errors';
import { describeFault, ProfileError } from '../profile/faults';
import { decodeFile, readProfileFile } from '../loading/file-text';
import { isRegisterMap, profileFromText } from '../loading/load';
import type { Profile } from '../loading/compile';
import { importRegisterMap } from '../loading/register-map/import';
import { printable, readSettings } from './options';

export const CHECK_HELP = `Usage: fieldline check FILE [--set NAME=VALUE]...

Prints the profile that a YAML, JSON or CSV file gives, as JSON, or exits 1 with each fault and its line.
Warnings go to standard error. For a register map, so does what was assumed and which rows are not points.

  --set NAME=VALUE   a setting of the profile, or a choice for a register map, such as addressing=hex
`;

export function check(args: string[]): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { set: { type: 'string', multiple: true } },
  });
  const [path] = positionals;
  if (path === undefined || positionals.length > 1) throw badInput('check takes one file.');
  const settings = readSettings(values.set);
  const tell = (text: string): void => console.error(printable(`${path}: ${text}`));
  try {
    const bytes = readProfileFile(path);
    const profile = isRegisterMap(decodeFile(bytes))
      ? checkMap(bytes, settings, tell)
      : profileFromText(bytes, settings);
    driverOf(profile);
    for (const warning of profile.warnings) tell(`warning: ${describeFault(warning)}`);
    console.log(JSON.stringify(profile.document, null, 2));
    return 0;
  } catch (error) {
    if (!(error instanceof ProfileError)) throw error;
    for (const fault of error.faults) tell(describeFault(fault));
    return 1;
  }
}

function checkMap(bytes: Buffer, settings: Record<string, string>, tell: (text: string) => void): Profile {
  const { profile, faults, assumptions, rows } = importRegisterMap(bytes, settings);
  if (!profile) throw new ProfileError(faults);
  const assumed = assumptions
    .filter(({ option }) => !(option in settings))
    .map(({ option, value }) => `${option}=${value}`);
  if (assumed.length > 0) tell(`assumed ${assumed.join(', ')}`);
  for (const { line, kind, text, unused = [] } of rows) {
    if (unused.length > 0) tell(`line ${line}: columns not used: ${unused.join(', ')}`);
    if (kind !== 'point' && kind !== 'heading') tell(`line ${line}: taken as a ${kind} row, not a point: ${text}`);
  }
  return profile;
}
