// Writes a layout into a profile's text, and leaves every character of the user's as it is.
import { isScalar, visit, type YAMLMap } from 'yaml';
import { badInput } from '../../base/errors';
import { isRecord } from '../../base/input';
import {
  appendEntry,
  entryOf,
  indentAt,
  isJson,
  type Scalar,
  scalarText,
  type Splice,
  spliced,
} from '../editing/map-edits';
import { PointsText } from '../editing/points-text';
import { pairOf, parse } from '../editing/written-points';
import type { Fields } from './signal';

const RECORD_NOTE =
  '# What has been laid out: a point that is deleted above stays out, and its address is not given again.';

function flowText(value: unknown, asJson: boolean): string {
  if (Array.isArray(value)) return `[${value.map((each) => flowText(each, asJson)).join(', ')}]`;
  if (!isRecord(value)) return scalarText(value as Scalar, asJson);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{${entries.map(([key, each]) => entryText(key, each, asJson)).join(', ')}}`;
}

function entryText(key: string, value: unknown, asJson: boolean): string {
  const isCode = !asJson && /^(0|-?[1-9]\d{0,14})$/.test(key);
  return `${isCode ? key : scalarText(key, asJson)}: ${flowText(value, asJson)}`;
}

/** Adds them all in one cut, as a cut for each would take quadratic time. */
export function withPoints(given: string, section: string, added: [name: string, fields: Fields][]): string {
  if (added.length === 0) return given;
  const points = PointsText.read(given, section);
  if (!points) throw badInput('Points can’t be added to this profile, as it lists its own through an alias.');
  const { start, end, list } = points.add('placeholder', {});
  const { text } = points;
  const between = `${list.inBraces ? ',' : ''}\n${indentAt(text, start)}`;
  const entries = added.map(([name, fields]) => entryText(name, fields, isJson(text)));
  return spliced(text, [{ start, end, text: entries.join(between) }]);
}

/** `sources` has the new source for each old one. */
export function withSources(text: string, section: string, sources: ReadonlyMap<string, string>): string {
  if (sources.size === 0) return text;
  const left = new Map(sources);
  const splices: Splice[] = [];
  visit(pairOf(parse(text).contents, section)?.value as YAMLMap, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || key.value !== 'source' || !isScalar(value) || !value.range) return;
      const source = sources.get(String(value.value));
      if (source === undefined) return;
      splices.push({ start: value.range[0], end: value.range[1], text: scalarText(source, isJson(text)) });
      left.delete(String(value.value));
    },
  });
  const [stuck] = left;
  if (stuck) throw badInput(`A device’s topic has changed. In the profile’s text, change ${stuck[0]} to ${stuck[1]}.`);
  return spliced(text, splices);
}

/** Sets the profile's `laidOut`: a line for each field of each section's record, and one for each device. */
export function withRecord(text: string, record: object): string {
  const root = parse(text).contents as YAMLMap;
  const [inBraces, asJson] = [root.flow === true, isJson(text)];
  const old = pairOf(root, 'laidOut');
  const last = root.items.at(-1);
  if (!last) return text;
  const place = entryOf(text, old ?? last);
  const indent = `\n${indentAt(text, place.start)}`;
  const blockOf = (key: string, value: unknown, depth: number): string => {
    const inner = `${indent}${'  '.repeat(depth + 1)}`;
    if (inBraces || !isRecord(value) || depth > 2 || key === 'next' || Object.keys(value).length === 0) {
      return entryText(key, value, asJson);
    }
    const entries = Object.entries(value).map(([name, each]) => inner + blockOf(name, each, depth + 1));
    return `${scalarText(key, asJson)}:${entries.join('')}`;
  };
  const entry = blockOf('laidOut', record, 0);
  if (old) return spliced(text, [{ ...place, text: entry }]);
  return spliced(text, appendEntry(text, inBraces, place, inBraces ? entry : RECORD_NOTE + indent + entry));
}
