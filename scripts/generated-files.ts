import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtinProfile, MODELS } from '../lib/devices/catalogue';
import { inEnglish } from '../lib/profile/format';
import type { Point } from '../lib/profile/point';
import type { Profile } from '../lib/loading/compile';
import { profileSchema } from '../lib/loading/schema';
import { definitionOf, PROTOCOLS } from '../lib/loading/protocols';
import { optionValues } from '../lib/profile/settings';

const ROOT = join(__dirname, '..');
const MARK = '<!-- Made from the profile by `npm run generate`, from here to the end. -->';

function table(head: string[], rows: unknown[][]): string {
  const line = (cells: unknown[]) =>
    `| ${cells.map((cell) => String(cell ?? '').replaceAll('|', '\\|')).join(' | ')} |\n`;
  return line(head) + line(head.map(() => '---')) + rows.map(line).join('');
}

function settingsTable({ document }: Profile): string {
  const rows = Object.entries(document.settings ?? {}).map(([name, spec]) => [
    `\`${name}\``,
    `${inEnglish(spec.title ?? '')}${spec.assumed ? ' (unconfirmed)' : ''}`,
    spec.default,
    spec.options ? optionValues(spec).join(', ') : range(spec),
  ]);
  return rows.length > 0 ? `\n## Settings\n\n${table(['setting', 'meaning', 'default', 'values'], rows)}` : '';
}

function range({ min, max }: { min?: number; max?: number }): string {
  return min === undefined && max === undefined ? '' : `${min ?? '…'} to ${max ?? '…'}`;
}

function access({ spec, readable, needsConfirmation }: Point): string {
  const read = !readable ? [] : spec.poll === false ? ['read'] : ['polled'];
  return [...read, ...(spec.writable ? [needsConfirmation ? 'write with confirm' : 'write'] : [])].join(', ');
}

/** One row for a point, or for all the numbered copies of one. */
function pointsTable(points: readonly Point[]): string {
  const families = new Map<string, Point[]>();
  for (const point of points.filter(({ spec }) => !spec.hidden)) {
    const { title, unit, enum: codes, flags } = point.spec;
    const shape = [point.name, inEnglish(title ?? '')].map((text) => text.replace(/\d+(?!.*\d)/, '#'));
    const key = JSON.stringify([shape, unit, codes, flags, range(point.spec), access(point)]);
    families.set(key, [...(families.get(key) ?? []), point]);
  }
  const rows = [...families.values()].map((family) => {
    const [first, last] = [family[0], family[family.length - 1]];
    const spec: Point['spec'] & { table?: string; address?: number; field?: string; parameter?: number } = first.spec;
    const names = first === last ? `\`${first.name}\`` : `\`${first.name}\` … \`${last.name}\``;
    const place = `${spec.table ?? spec.field ?? ''} ${spec.address ?? spec.parameter ?? ''}`.trim();
    const values = [...new Set(Object.values(spec.enum ?? spec.flags ?? {}))].join(', ') || range(spec);
    const unit = spec.unitFrom ? `from \`${spec.unitFrom}\`` : spec.unit;
    return [
      names,
      inEnglish(spec.title ?? ''),
      (spec.address ?? spec.field) === undefined ? 'computed' : place,
      unit,
      access(first),
      values,
    ];
  });
  return table(['point', 'meaning', 'first address', 'unit', 'access', 'values'], rows);
}

/** There are more of them than the catalogue keeps, and the tests ask for each several times. */
const variants = new Map<string, Profile[]>();

/** The profile with its defaults, and with each choice of each setting in turn. */
export function variantsOf(model: string): Profile[] {
  const known = variants.get(model);
  if (known) return known;
  const profile = builtinProfile(model);
  const others = Object.entries(profile.document.settings ?? {}).flatMap(([name, spec]) =>
    (spec.type === 'boolean' ? [true, false] : optionValues(spec))
      .filter((value) => value !== spec.default)
      .map((value) => builtinProfile(model, { [name]: value })),
  );
  const all = [profile, ...others];
  variants.set(model, all);
  return all;
}

function devicePage(model: string, path: string): string {
  const [profile] = variantsOf(model);
  const written = existsSync(path)
    ? readFileSync(path, 'utf8').split(MARK)[0]
    : `# ${inEnglish(profile.title ?? model)}`;
  const sections = PROTOCOLS.flatMap((protocol) => {
    const all = variantsOf(model).flatMap((variant): readonly Point[] => variant[protocol]?.points.all ?? []);
    const names = new Set<string>();
    const points = all.filter(({ name }) => !names.has(name) && names.add(name));
    return points.length > 0 ? [`\n## ${definitionOf(protocol).title} points\n\n${pointsTable(points)}`] : [];
  });
  return `${written.trimEnd()}\n\n${MARK}\n${settingsTable(profile)}${sections.join('')}`;
}

/** What each generated file should hold, by its path. */
export function generatedFiles(): Map<string, string> {
  const files = new Map([[join(ROOT, 'schema', 'profile.schema.json'), `${JSON.stringify(profileSchema, null, 2)}\n`]]);
  for (const model of MODELS) {
    const path = join(ROOT, 'docs', 'devices', `${model}.md`);
    files.set(path, devicePage(model, path));
  }
  return files;
}
