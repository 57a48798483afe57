// Edits the points in a profile's text, and leaves every other character as it is. It runs in the editor, and knows
// no protocol's fields. An edit parses only its own point.
import { isMap, isNode, type Pair, type YAMLMap } from 'yaml';
import {
  appendEntry,
  type Entry,
  entryOf,
  indentAt,
  insertion,
  isJson,
  lineEnd,
  removeEntry,
  type Scalar,
  scalarText,
  type Splice,
  spliced,
} from './map-edits';
import { type Fields, pairOf, parse, readSection, type WrittenPoint, type WrittenSection } from './written-points';

export class PointsText {
  private readonly asJson: boolean;

  private constructor(
    private current: string,
    private readonly sectionName: string,
    private readonly section: WrittenSection,
  ) {
    this.asJson = isJson(current);
  }

  /** Undefined if the text can't be shown point by point. */
  static read(given: string, sectionName: string): PointsText | undefined {
    const text = given.replace(/\r\n?/g, '\n');
    const section = readSection(text, sectionName);
    return section && new PointsText(text, sectionName, section);
  }

  get text(): string {
    return this.current;
  }

  get points(): readonly WrittenPoint[] {
    return this.section.points;
  }

  get sectionFields(): Fields {
    return this.section.fields;
  }

  /** Whether the profile has this top-level field. */
  has(key: string): boolean {
    return this.section.keys.includes(key);
  }

  lineOf({ start }: WrittenPoint): number {
    return this.current.slice(0, start).split('\n').length;
  }

  /** Undefined takes the field out. */
  set(point: WrittenPoint, field: string, value: Scalar | undefined): void {
    if (point.fixed === 'all' || point.fixed.has(field) || point.own[field] === value) return;
    this.editAlone(point, (text, { value: map }) => (isMap(map) ? this.fieldEdit(text, map, field, value) : []));
    if (value === undefined) delete point.own[field];
    else point.own[field] = value;
    if (field === 'address') point.spelling = undefined;
  }

  rename(point: WrittenPoint, name: string): void {
    this.editAlone(point, (_, { key }) => {
      const [start = 0, end = 0] = (isNode(key) && key.range) || [];
      return [{ start, end, text: scalarText(name, this.asJson) }];
    });
    point.name = name;
  }

  /** At the end of the section's own list, which is made if there is none. */
  add(name: string, own: Record<string, Scalar>): WrittenPoint {
    const { list, points } = this.section;
    const fields = Object.entries(own).map(([field, value]) => this.entryText(field, scalarText(value, this.asJson)));
    const entry = this.entryText(name, `{${fields.join(', ')}}`);
    const last = list.entries.at(-1);
    const end = this.apply(last ? appendEntry(this.current, list.inBraces, last, entry) : this.beginList(entry));
    const place = { start: end - entry.length, end, list };
    const point = { ...place, name, own: { ...own }, inherited: {}, fixed: new Set<string>() };
    const added: WrittenPoint = { ...point, hasAnchor: false, spelling: undefined };
    list.entries.push(added);
    points.push(added);
    return added;
  }

  remove(point: WrittenPoint): void {
    if (point.hasAnchor) return;
    const { entries, inBraces } = point.list;
    const index = entries.indexOf(point);
    const splices = removeEntry(this.current, inBraces, entries, index);
    entries.splice(index, 1);
    this.section.points.splice(this.section.points.indexOf(point), 1);
    this.apply(splices);
  }

  private entryText(key: string, value: string): string {
    return `${scalarText(key, this.asJson)}: ${value}`;
  }

  private fieldEdit(text: string, map: YAMLMap, field: string, value: Scalar | undefined): Splice[] {
    const pair = pairOf(map, field);
    if (value === undefined) {
      const entries = map.items.map((each) => entryOf(text, each));
      return pair ? removeEntry(text, map.flow === true, entries, map.items.indexOf(pair)) : [];
    }
    const written = scalarText(value, this.asJson);
    if (!pair) return appendTo(text, map, this.entryText(field, written));
    const [start = 0, end = 0] = (isNode(pair.value) && pair.value.range) || [];
    return [start < end ? { start, end, text: written } : { ...entryOf(text, pair), text: `${field}: ${written}` }];
  }

  /** Parses the point apart from the rest, in surroundings that give its text the same meaning. */
  private editAlone(point: WrittenPoint, edit: (text: string, pair: Pair) => Splice[]): void {
    const { start, end, list } = point;
    const before = list.inBraces ? '{' : indentAt(this.current, start);
    const after = list.inBraces ? '}' : this.current.slice(end, lineEnd(this.current, end));
    const pairIn = (text: string): Pair | undefined => (parse(text).contents as YAMLMap).items[0];
    const alone = before + this.current.slice(start, end) + after;
    const pair = pairIn(alone);
    const edited = spliced(alone, pair ? edit(alone, pair) : []);
    const text = edited.slice(before.length, list.inBraces ? -1 : undefined);
    this.apply([{ start, end: list.inBraces ? end : end + after.length, text }]);
    const editedPair = pairIn(edited);
    point.start = start;
    point.end = start + (editedPair ? entryOf(edited, editedPair).end - before.length : text.length);
  }

  /** Makes the section and its list as far as they are missing, and gives the splices that put in the first point. */
  private beginList(entry: string): Splice[] {
    const root = parse(this.current).contents as YAMLMap;
    const section = pairOf(root, this.sectionName);
    const points = pairOf(section?.value, 'points');
    if (points) {
      this.section.list.inBraces = (section?.value as YAMLMap).flow === true;
      return this.fillEmpty(points, this.section.list.inBraces, entry);
    }
    const list = this.entryText('points', '{}');
    if (!section) this.apply(appendTo(this.current, root, this.entryText(this.sectionName, '{}')));
    else if (isMap(section.value) && section.value.items.length > 0)
      this.apply(appendTo(this.current, section.value, list));
    else this.apply(this.fillEmpty(section, root.flow === true, list));
    return this.beginList(entry);
  }

  /** Empties a field that holds nothing, or `{}`, and gives the splice that makes it a map of one entry. */
  private fillEmpty(pair: Pair, inBraces: boolean, entry: string): Splice[] {
    const place = entryOf(this.current, pair);
    const indent = `\n${indentAt(this.current, place.start)}  `;
    const comments = (this.current.slice(place.start, place.end).match(/#.*/g) ?? []).map((each) => indent + each);
    const head = `${scalarText(String(pair.key), this.asJson)}:`;
    if (inBraces) {
      const end = this.apply([
        { ...place, text: `${head} {${comments.join('')}${comments.length > 0 ? indent : ''}}` },
      ]);
      return [insertion(end - 1, entry)];
    }
    const end = this.apply([{ ...place, text: head }]);
    return [insertion(lineEnd(this.current, end), comments.join('') + indent + entry)];
  }

  /** Gives where the last splice's text now ends. */
  private apply(splices: Splice[]): number {
    this.current = spliced(this.current, splices);
    let growth = 0;
    for (const { start, end, text } of splices) {
      const change = text.length - (end - start);
      for (const point of this.section.points) if (point.start >= end + growth) shift(point, change);
      growth += change;
    }
    return (splices.at(-1)?.end ?? 0) + growth;
  }
}

function shift(entry: Entry, by: number): void {
  entry.start += by;
  entry.end += by;
}

function appendTo(text: string, map: YAMLMap, entry: string): Splice[] {
  const last = map.items.at(-1);
  if (!last) return [insertion((map.range?.[0] ?? 0) + 1, entry)];
  return appendEntry(text, map.flow === true, entryOf(text, last), entry);
}
