import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtinProfile, MODELS } from '../lib/devices/catalogue';
import { inEnglish, type SettingSpec } from '../lib/profile/format';
import type { Point } from '../lib/profile/point';
import type { Profile } from '../lib/loading/compile';
import { profileSchema } from '../lib/loading/schema';
import { definitionOf, PROTOCOLS } from '../lib/loading/protocols';
import { optionValues } from '../lib/profile/settings';

const ROOT = join(__dirname, '..');
const MARK = '<!-- Made from the profile by `npm run generate`, from here to the end. -->';

/** Where a point lies, in any protocol's fields. */
interface Place {
  table?: string;
  address?: number;
  bit?: number;
  width?: number;
  field?: string;
  parameter?: number;
}

/** Leaves out the columns that are empty. */
function table(head: string[], rows: unknown[][]): string {
  const texts = rows.map((row) => row.map((cell) => String(cell ?? '').replaceAll('|', '\\|')));
  const isUsed = (_: unknown, column: number) => texts.some((row) => row[column] !== '');
  return [head, head.map(() => '---'), ...texts].map((row) => `| ${row.filter(isUsed).join(' | ')} |\n`).join('');
}

function range({ min, max }: { min?: number; max?: number }): string {
  if (min === undefined) return max === undefined ? '' : `up to ${max}`;
  if (max === undefined) return `${min} or more`;
  return min === max ? `${min}` : `${min} to ${max}`;
}

/** With the title that the form shows for it, where that says more. */
function option(each: NonNullable<SettingSpec['options']>[number]): string {
  if (typeof each !== 'object') return String(each);
  const title = inEnglish(each.title ?? '');
  return typeof each.value === 'number' && title && title !== String(each.value)
    ? `${each.value} (${title})`
    : String(each.value);
}

function settingsTable({ document }: Profile): string {
  const rows = Object.entries(document.settings ?? {}).map(([name, spec]) => [
    `\`${name}\``,
    [inEnglish(spec.title ?? ''), spec.assumed && '*unconfirmed*'].filter(Boolean).join('; '),
    spec.default,
    spec.unit,
    spec.options?.map(option).join(', ') ?? range(spec),
  ]);
  const head = ['setting', 'meaning', 'default', 'unit', 'values'];
  return rows.length > 0 ? `\n## Settings\n\n${table(head, rows)}` : '';
}

function access({ spec, readable, needsConfirmation }: Point): string {
  const read = !readable ? [] : spec.poll === false ? ['read'] : ['polled'];
  const write = spec.writable ? [needsConfirmation ? 'write with confirm' : 'write'] : [];
  return [...read, ...write].join(', ') || 'none';
}

function address({ spec }: Point): string {
  const { table, field, address, parameter, bit, width = 1 } = spec as Point['spec'] & Place;
  if ((address ?? field) === undefined) return 'computed';
  const bits = bit === undefined ? '' : width > 1 ? `, bits ${bit} to ${bit + width - 1}` : `, bit ${bit}`;
  return `${table ?? field ?? ''} ${address ?? parameter ?? ''}${bits}`.trim();
}

function values({ spec }: Point): string {
  const labels = [...new Set(Object.values(spec.enum ?? spec.flags ?? {}))];
  // Other booleans list no values either.
  const telling = labels.filter((label) => typeof label !== 'boolean');
  return telling.map((label) => (label === '' ? '""' : label)).join(', ') || range(spec);
}

/** One row for a point, or for all the numbered copies of one. `needs` has the setting without which a point is absent. */
function pointsTable(needs: ReadonlyMap<Point, string | undefined>): string {
  const families = new Map<string, Point[]>();
  for (const [point, setting] of needs) {
    if (point.spec.hidden) continue;
    const shape = [point.name, inEnglish(point.spec.title ?? '')].map((text) => text.replace(/\d+(?!.*\d)/, '#'));
    const key = JSON.stringify([shape, point.spec.unit, values(point), access(point), setting]);
    // A number that is out of turn, such as an input 0 behind input 6, has a row of its own.
    const last = families.get(key)?.at(-1)?.name ?? '';
    const row = last.localeCompare(point.name, 'en', { numeric: true }) < 0 ? key : point.name;
    families.set(row, [...(families.get(row) ?? []), point]);
  }
  const rows = [...families.values()].map((family) => {
    const [first, last] = [family[0], family[family.length - 1]];
    const { title, unit, unitFrom } = first.spec;
    return [
      [...new Set([first, last])].map(({ name }) => `\`${name}\``).join(family.length > 2 ? ' … ' : ', '),
      [inEnglish(title ?? ''), needs.get(first)].filter(Boolean).join('; with '),
      address(first),
      unitFrom ? `from \`${unitFrom}\`` : unit,
      access(first),
      values(first),
    ];
  });
  return table(['point', 'meaning', 'address', 'unit', 'access', 'values'], rows);
}

/** There are more of them than the catalogue keeps, and the tests ask for each several times. */
const variants = new Map<string, { profile: Profile; setting?: string }[]>();

/** The profile with its defaults, and with each choice of each setting in turn. */
function choicesOf(model: string): { profile: Profile; setting?: string }[] {
  const known = variants.get(model);
  if (known) return known;
  const profile = builtinProfile(model);
  const others = Object.entries(profile.document.settings ?? {}).flatMap(([name, spec]) =>
    (spec.type === 'boolean' ? [true, false] : optionValues(spec))
      .filter((value) => value !== spec.default)
      .map((value) => ({ profile: builtinProfile(model, { [name]: value }), setting: `\`${name}: ${value}\`` })),
  );
  const all = [{ profile }, ...others];
  variants.set(model, all);
  return all;
}

export function variantsOf(model: string): Profile[] {
  return choicesOf(model).map(({ profile }) => profile);
}

function devicePage(model: string, path: string): string {
  const [profile] = variantsOf(model);
  const written = existsSync(path)
    ? readFileSync(path, 'utf8').split(MARK)[0]
    : `# ${inEnglish(profile.title ?? model)}`;
  const sections = PROTOCOLS.flatMap((protocol) => {
    const names = new Set<string>();
    const needs = new Map<Point, string | undefined>();
    for (const { profile, setting } of choicesOf(model)) {
      const points: readonly Point[] = profile[protocol]?.points.all ?? [];
      for (const point of points) if (!names.has(point.name) && names.add(point.name)) needs.set(point, setting);
    }
    return needs.size > 0 ? [`\n## ${definitionOf(protocol).title} points\n\n${pointsTable(needs)}`] : [];
  });
  const legend = '\n[Devices](../devices.md#reading-a-models-tables) explains the columns.\n';
  return `${written.trimEnd()}\n\n${MARK}\n${settingsTable(profile)}${sections.join('')}${legend}`;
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
