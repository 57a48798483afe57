import { parseArgs } from 'node:util';
import { driverOf } from '../devices/catalogue';
import { badInput } from '../base/errors';
import { describeFault, ProfileError } from '../profile/faults';
import { readProfileFile } from '../loading/file-text';
import { isRegisterMap, profileFromText } from '../loading/load';
import type { Profile } from '../loading/compile';
import { loadRegisterMap } from '../loading/register-map/deployed';
import { type Tell, tellAbout, tellHowItWasRead } from './notes';
import { readSettings } from './options';

export const CHECK_HELP = `Usage: fieldline check FILE [--set NAME=VALUE]...

Prints the profile that a deploy would make of a YAML or JSON file or a register map, as JSON, or exits 1 with each
fault and its line. Warnings go to standard error, and so does how a register map was read.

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
  const tell = tellAbout(path);
  try {
    const bytes = readProfileFile(path);
    const profile = isRegisterMap(bytes) ? checkMap(bytes, path, settings, tell) : profileFromText(bytes, settings);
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

function checkMap(bytes: Buffer, path: string, settings: Record<string, string>, tell: Tell): Profile {
  const map = loadRegisterMap(bytes, settings, path);
  if (!map.profile) throw new ProfileError(map.faults);
  tellHowItWasRead(map, settings, tell);
  return map.profile;
}
