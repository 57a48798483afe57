import { parseArgs } from 'node:util';
import { badInput } from '../base/errors';
import { readProfileFile } from '../loading/file-text';
import { isRegisterMap } from '../loading/load';
import type { MapFault } from '../loading/register-map/assumptions';
import { importRegisterMap } from '../loading/register-map/import';
import { describeFault } from '../profile/faults';
import { tellAbout, tellHowItWasRead } from './notes';
import { readSettings } from './options';

export const IMPORT_HELP = `Usage: fieldline import FILE [--set NAME=VALUE]... [--skip-faulty] [--json]

Turns a register map (CSV, xlsx or Markdown) into a profile, and prints it as YAML. How the map was read goes to
standard error. While a question is open, it exits 1 and names the --set that answers it.

  --set NAME=VALUE   an answer or a choice, such as scaleIs=divisor, headings=3, column:Faktor=divisor,
                     type:S2=int16 or id=boiler
  --skip-faulty      leave out the rows that can't be read, and list them
  --json             print the profile as JSON, as check does
`;

export function importMap(args: string[]): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { set: { type: 'string', multiple: true }, 'skip-faulty': { type: 'boolean' }, json: { type: 'boolean' } },
  });
  const [path] = positionals;
  if (path === undefined || positionals.length > 1) throw badInput('import takes one file.');
  const settings = readSettings(values.set);
  const tell = tellAbout(path);
  const bytes = readProfileFile(path);
  if (!isRegisterMap(bytes)) throw badInput(`${path} is empty or a profile, not a register map. Use fieldline check.`);

  const map = importRegisterMap(bytes, settings, { fileName: path });
  tellHowItWasRead(map, settings, tell);
  for (const fault of map.faults) tell(describeFault({ ...fault, message: withCure(fault) }));
  const faulty = map.rows.filter(({ kind }) => kind === 'fault');
  if (!map.profile && !(map.usable && values['skip-faulty'])) {
    if (map.usable) tell(`--skip-faulty would leave out the faulty rows, which are ${faulty.length}.`);
    return 1;
  }
  for (const { line, text } of faulty) tell(`line ${line}: left out: ${text}`);
  process.stdout.write(values.json ? `${JSON.stringify(map.document, null, 2)}\n` : map.yaml);
  return 0;
}

function withCure({ message, question }: MapFault): string {
  if (!question) return message;
  const flags = question.choices.map((choice) => `--set ${forShell(`${question.option}=${choice}`)}`);
  return `${question.doubt.en} Answer with ${flags.join(' or ')}`;
}

/** The user will paste it into a shell, and it has the map's own text in it. */
function forShell(word: string): string {
  return /^[\w:=./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
