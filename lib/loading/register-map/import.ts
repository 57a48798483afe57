// Makes a profile of a maker's register map: CSV, or rows copied from a spreadsheet.
import { Document, isMap, visit } from 'yaml';
import { FieldError } from '../../base/errors';
import { isEmpty } from '../../base/input';
import { type Fault, ProfileError, suggestion } from '../../profile/faults';
import { checkSize, decodeFile, detectEncoding } from '../file-text';
import type { ProfileHead } from '../../profile/format';
import type { ModbusPointSpec, ModbusSection } from '../../protocols/modbus/section';
import { overlaps } from '../../protocols/modbus/map';
import { compileProfile, type Profile } from '../compile';
import { type Assumption, Findings, OPTIONS } from './assumptions';
import { readPoints } from './points';
import { readSheet, type RowReport } from './sheet';

export interface ImportedMap {
  /** The points of the rows that could be read. It is a whole profile only when there are no faults. */
  document: ProfileHead & { modbus: ModbusSection };
  readonly yaml: string;
  profile: Profile | undefined;
  assumptions: Assumption[];
  /** Each row that is not empty, and what became of it. */
  rows: RowReport[];
  faults: Fault[];
}

/** Never throws. `options` overrule assumptions, by their names. */
export function importRegisterMap(input: Buffer | string, options: Record<string, unknown> = {}): ImportedMap {
  const findings = new Findings(options);
  const document: ImportedMap['document'] = { format: 1, id: 'register-map', modbus: { points: {} } };
  let rows: RowReport[] = [];
  let profile: Profile | undefined;
  try {
    checkSize(Buffer.byteLength(input));
    checkOptions(options, findings);
    const text =
      typeof input === 'string' ? input : decodeFile(input, findings.assume('encoding', detectEncoding(input)));
    const sheet = readSheet(text, findings);
    rows = sheet.rows;
    const points = readPoints(sheet.entries, findings);
    document.modbus.points = Object.fromEntries([...points].map(([name, spec]) => [name, asLiteralText(spec)]));
    if (points.size === 0 && findings.faults.length === 0) {
      findings.faults.push({
        line: rows.at(-1)?.line,
        message: 'The map has headings but no registers. Add its rows.',
      });
    }
    const lines = new Map(rows.map(({ point, line }) => [point, line]));
    profile = compileProfile({ data: document, lineOf: (path) => lines.get(String(path[2])) });
    findings.faults.push(...overlapFaults(profile, lines));
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    findings.faults.push(...(error instanceof ProfileError ? error.faults : [{ message: error.message }]));
  }
  const faults = findings.faults.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  return {
    document,
    get yaml() {
      return toYaml(document);
    },
    profile: faults.length === 0 ? profile : undefined,
    assumptions: findings.assumptions,
    rows,
    faults,
  };
}

function checkOptions(options: Record<string, unknown>, findings: Findings): void {
  const known = Object.keys(OPTIONS) as (keyof typeof OPTIONS)[];
  for (const option of known) findings.chosen(option);
  const name = Object.keys(options).find((each) => !Object.hasOwn(OPTIONS, each) && !isEmpty(options[each]));
  if (name === undefined) return;
  const message = `A register map has no setting "${name}".${suggestion(name, known)} It has ${known.join(', ')}.`;
  throw new ProfileError([{ message }]);
}

/** In a profile, text that begins with "=" would be an expression. */
function asLiteralText<T extends object>(spec: T): T {
  const entries = Object.entries(spec).map(([key, value]: [string, unknown]) => [
    key,
    typeof value === 'string' && value.startsWith('=') ? ` ${value}`.slice(0, 1000) : value,
  ]);
  return Object.fromEntries(entries) as T;
}

/** Values that share registers mean a wrong type, or addresses that were misread. */
function overlapFaults({ modbus }: Profile, lines: Map<string | undefined, number>): Fault[] {
  return (modbus?.spans ?? []).flatMap(({ points }) =>
    points.flatMap(({ name, place, spec }, index) => {
      const before = points[index - 1];
      if (!place || !before?.place) return [];
      const kindOf = ({ address, type, bit, byte, scale, role }: ModbusPointSpec): string =>
        [address, type, bit, byte, scale, role].join();
      if (kindOf(spec) === kindOf(before.spec)) {
        return [
          {
            line: lines.get(name),
            point: name,
            message: `It is the same register as ${before.name}. Check the address and the table.`,
          },
        ];
      }
      if (spec.bit !== undefined || !overlaps(place, before.place) || place.address === before.place.address) return [];
      const message = `It begins inside ${before.name}, which takes ${before.place.length} registers. Check the types and addresses.`;
      return [{ line: lines.get(name), point: name, message }];
    }),
  );
}

/** One line for each point. */
function toYaml(profile: object): string {
  const document = new Document(profile);
  visit(document, (_key, node) => {
    if (isMap(node) && node.has('address') && !isMap(node.get('address'))) node.flow = true;
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
