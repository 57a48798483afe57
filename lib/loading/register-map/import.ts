// Makes a profile of a maker's register map: CSV, xlsx, Markdown, or rows copied from a spreadsheet.
import { parse } from 'node:path';
import { Document, isMap, visit } from 'yaml';
import { FieldError } from '../../base/errors';
import { isEmpty } from '../../base/input';
import { ProfileError, suggestion } from '../../profile/faults';
import { checkSize } from '../file-text';
import { probablyMeant } from '../../protocols/modbus/register-number';
import type { ModbusPointSpec } from '../../protocols/modbus/section';
import type { Profile } from '../compile';
import { type Assumption, Findings, type MapFault, OPEN_OPTIONS, OPTIONS } from './assumptions';
import { asText, optionsForText, readRows } from './file';
import { compileGoodRows, type MapDocument } from './good-rows';
import type { Row } from './grid';
import { profileId } from './names';
import { readPoints } from './points';
import { readByHeadings, type RowReport, type Sheet } from './sheet';
import { readThoroughly } from './thorough';

export interface ImportedMap {
  /** The points of the rows that could be read. */
  document: MapDocument;
  readonly yaml: string;
  /** The map as text, and the options with which that reads as the file did. */
  readonly text: string;
  textOptions: Record<string, unknown>;
  /** Absent if there is a fault. */
  profile: Profile | undefined;
  /** Whether the document is a sound profile once the faulty rows are given up: none of its numbers is in question. */
  usable: boolean;
  assumptions: Assumption[];
  /** Each row that is not empty, and what became of it. */
  rows: RowReport[];
  /** With the open questions. */
  faults: MapFault[];
  /** The options for a column or a word that the map does not have. */
  unheeded: string[];
}

export interface MapReading {
  /** The file's name or path, which may hint at the table, and gives the profile's id. */
  fileName?: string;
  /** The profile's id, unless an option gives one. */
  id?: string;
  /** `false` goes by known headings alone. */
  thorough?: boolean;
  /** Points by their lines, from another reading. They keep their names, and `keep` may take more from them. */
  earlier?: ReadonlyMap<number, string>;
  keep?: (name: string, spec: ModbusPointSpec) => ModbusPointSpec;
}

/** Never throws. `options` overrule assumptions and answer questions, by their names. */
export function importRegisterMap(
  input: Buffer | string,
  options: Record<string, unknown> = {},
  reading: MapReading = {},
): ImportedMap {
  const { fileName = '', thorough = true, earlier, keep = (_, spec) => spec } = reading;
  const findings = new Findings(options, thorough);
  const document: MapDocument = { format: 1, id: 'my-device', modbus: { points: {} } };
  let sheet: Sheet = { entries: [], rows: [] };
  let grid: Row[] = [];
  let profile: Profile | undefined;
  let unheeded: string[] = [];
  try {
    checkSize(Buffer.byteLength(input));
    checkOptions(options, findings);
    grid = readRows(input, findings);
    const { dir, name } = parse(fileName);
    // A collection of maps often has a folder for each table.
    const hint = `${parse(dir).base} ${name || (findings.answer('id') ?? '')}`;
    if (thorough) readThoroughly(sheet, grid, hint, findings);
    else sheet = readByHeadings(grid, findings);
    const title = sheet.rows.find(({ kind }) => kind !== 'section');
    const id = reading.id ?? (profileId(name) || profileId(title?.kind === 'title' ? title.text : '') || document.id);
    document.id = profileId(findings.ask('id', [], id)) || id;
    const points = readPoints(sheet.entries, findings, earlier);
    document.modbus.points = Object.fromEntries(
      [...points].map(([point, spec]) => [point, asLiteralText(keep(point, spec))]),
    );
    // How the map counts is a question of its own, so the profile need not warn of it again.
    const isLong = ({ table = 'holding', address = 0 }: ModbusPointSpec): boolean =>
      probablyMeant(table, address) !== undefined;
    if ([...points.values()].some(isLong)) document.modbus = { wireAddresses: true, ...document.modbus };
    if (points.size === 0 && findings.faults.length === 0) {
      findings.faults.push({
        line: sheet.rows.at(-1)?.line,
        message: 'The map has headings but no registers. Add its rows.',
      });
    }
    profile = compileGoodRows(document, sheet.rows, findings.faults);
    unheeded = findings.unheeded.filter((option) => !isEmpty(options[option]));
    const mistaken = unheeded.find((option) => option.startsWith('column:'));
    if (mistaken)
      throw new ProfileError([
        { message: `The map has no column "${mistaken.slice('column:'.length)}". Give its heading or its number.` },
      ]);
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    profile = undefined;
    findings.faults.push(...(error instanceof ProfileError ? error.faults : [{ message: error.message }]));
  }
  const faults = findings.faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  return {
    document,
    get yaml() {
      return toYaml(document);
    },
    get text() {
      return asText(input, grid, findings);
    },
    textOptions: optionsForText(input, options),
    profile: faults.length === 0 ? profile : undefined,
    usable: profile !== undefined && faults.every(({ question }) => !question || question.skippable),
    assumptions: findings.assumptions,
    rows: sheet.rows,
    faults,
    unheeded,
  };
}

function checkOptions(options: Record<string, unknown>, findings: Findings): void {
  const fixed = Object.keys(OPTIONS) as (keyof typeof OPTIONS)[];
  for (const option of fixed) findings.chosen(option);
  const known = [...fixed, ...OPEN_OPTIONS];
  const name = Object.keys(options).find(
    (each) => !known.includes(each.replace(/:.*/s, ':')) && !isEmpty(options[each]),
  );
  if (name === undefined) return;
  const list = known.map((each) => each.replace(':', ':…')).join(', ');
  throw new ProfileError([
    { message: `A register map has no setting "${name}".${suggestion(name, known)} It has ${list}.` },
  ]);
}

/** In a profile, text that begins with "=" would be an expression. */
function asLiteralText<T extends object>(spec: T): T {
  const entries = Object.entries(spec).map(([key, value]: [string, unknown]) => [
    key,
    typeof value === 'string' && value.startsWith('=') ? ` ${value}`.slice(0, 1000) : value,
  ]);
  return Object.fromEntries(entries) as T;
}

/** One line for each point. */
function toYaml(profile: object): string {
  const document = new Document(profile);
  visit(document, (_key, node) => {
    if (isMap(node) && node.has('address') && !isMap(node.get('address'))) node.flow = true;
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
