// The points of one section as a profile's text has them, before repeats and settings are worked out.
import { type Document, isAlias, isMap, isScalar, isSeq, type Pair, parseDocument, visit, type YAMLMap } from 'yaml';
import { type Entry, entryOf } from './map-edits';

export type Fields = Record<string, unknown>;

export interface WrittenPoint extends Entry {
  name: string;
  own: Fields;
  /** From its group, and through `<<`. */
  inherited: Fields;
  /** The fields that can't be changed alone: they are shared through an anchor, or are no plain value. */
  fixed: ReadonlySet<string> | 'all';
  /** Whether something else may refer to a part of it. */
  hasAnchor: boolean;
  /** Its address as it is spelt, such as 0x6B. */
  spelling: string | undefined;
  list: PointList;
}

/** A `points` map. */
export interface PointList {
  inBraces: boolean;
  entries: Entry[];
}

export interface WrittenSection {
  points: WrittenPoint[];
  /** The section's own list, apart from its groups'. */
  list: PointList;
  /** The section's other fields. */
  fields: Fields;
  /** The profile's top-level fields. */
  keys: string[];
}

/** The library's check for repeated keys takes quadratic time. */
export function parse(text: string): Document {
  return parseDocument(text, { uniqueKeys: false, prettyErrors: false, logLevel: 'silent' });
}

export function pairOf(map: unknown, key: string): Pair | undefined {
  return isMap(map) ? map.items.find((pair) => isScalar(pair.key) && pair.key.value === key) : undefined;
}

function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Fields) : {};
}

/** What `<<` brings into a map. The first that has a field gives it. */
function mergedInto(fields: Fields): Fields {
  return [fields['<<'] ?? []].flat().reduce<Fields>((all, each) => ({ ...flattened(each), ...all }), {});
}

function flattened(value: unknown): Fields {
  const { '<<': merged, ...own } = fieldsOf(value);
  return merged === undefined ? own : { ...mergedInto({ '<<': merged }), ...own };
}

function fixedFieldsOf(map: YAMLMap): Set<string> {
  const isPlain = (value: unknown): boolean =>
    value === null || (isScalar(value) && !value.anchor && !value.tag && !value.type?.startsWith('BLOCK'));
  return new Set(map.items.filter(({ value }) => !isPlain(value)).map(({ key }) => String(key)));
}

function hasAnchor(value: unknown): boolean {
  let found = false;
  if (isMap(value)) visit(value, { Value: (_, node) => void (found ||= node.anchor !== undefined) });
  return found;
}

/** Undefined for text that is no YAML map, or whose points can't be told apart. */
export function readSection(text: string, name: string): WrittenSection | undefined {
  const document = parse(text);
  if (document.errors.length > 0 || !isMap(document.contents)) return undefined;
  const points: WrittenPoint[] = [];

  const readList = (owner: unknown, data: Fields, shared: Fields): PointList => {
    const map = pairOf(owner, 'points')?.value;
    if (isAlias(owner) || isAlias(map) || pairOf(map, '<<')) throw new Error('Its points are written elsewhere.');
    const list: PointList = { inBraces: isMap(map) && map.flow === true, entries: [] };
    if (!isMap(map)) return list;
    const specs = fieldsOf(data.points);
    if (Object.keys(specs).length < map.items.length) throw new Error('A name comes twice.');
    for (const pair of map.items) {
      const { key, value } = pair;
      const { '<<': merged, ...own } = fieldsOf(specs[String(key)]);
      const address = pairOf(value, 'address')?.value;
      const point: WrittenPoint = {
        ...entryOf(text, pair),
        name: String(key),
        own,
        inherited: { ...shared, ...mergedInto({ '<<': merged }) },
        fixed: isMap(value) && !value.anchor && !map.anchor ? fixedFieldsOf(value) : 'all',
        hasAnchor: map.anchor !== undefined || hasAnchor(value),
        spelling: isScalar(address) ? address.source : undefined,
        list,
      };
      list.entries.push(point);
      points.push(point);
    }
    return list;
  };

  try {
    // Aliases share their anchor's value here, so no number of them fills the memory.
    const data = fieldsOf(document.toJS({ maxAliasCount: -1 }));
    const fields = flattened(data[name]);
    const section = pairOf(document.contents, name)?.value;
    const list = readList(section, fields, {});
    const groups = pairOf(section, 'groups')?.value;
    for (const [index, group] of (isSeq(groups) ? groups.items : []).entries()) {
      const { points: members, ...shared } = flattened((fields.groups as unknown[])[index]);
      readList(group, { points: members }, shared);
    }
    return { points: points.sort((a, b) => a.start - b.start), list, fields, keys: Object.keys(data) };
  } catch {
    return undefined;
  }
}
