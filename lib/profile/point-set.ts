import { badInput, messageOf } from '../base/errors';
import { show } from '../base/input';
import { checkArming } from './arming';
import { type Expression, parseExpression } from './expression';
import { type Path, type Report, suggestion } from './faults';
import type { Value } from './format';
import { missing, PARTED, type Point, type Raw, type Reading } from './point';
import { denoise } from './scaling';
import type { Settings } from './settings';
import { judgeBy } from './status';

/** The values of one read, in the shape of a message. */
export interface Snapshot {
  payload: Record<string, Value>;
  quality: Record<string, string>;
  units: Record<string, string>;
}

/** What was read from the device for a point itself. */
export type ReadingOf<P> = (point: P) => Reading | undefined;

interface Links<P> {
  formula: Expression | undefined;
  status: { source: P; judge: (raw: Raw) => string; keep: boolean; optional: boolean }[];
  unitSource: P | undefined;
  /** It has no unit to fall back on. */
  needsUnit: boolean;
  all: P[];
}

const NAME = /^[A-Za-z][A-Za-z0-9_]*$/;
/** Longer chains of points that depend on points are refused, which also catches circles. */
const MAX_CHAIN = 8;
/** Each search for a similar name goes through all names, and one typo may be repeated in thousands of points. */
const MAX_SUGGESTIONS = 20;

/** The points of one protocol of a device, and how they depend on each other. */
export class PointSet<P extends Point = Point> {
  /** Only in a profile that is refused for it. */
  readonly hasCircle: boolean;
  private readonly byName: Map<string, P>;
  private readonly links = new Map<P, Links<P>>();
  private readonly formulas = new Map<string, Expression>();
  private needed: Set<P> | undefined;
  private suggestions = 0;

  /** `report` takes paths that begin with a point's name. */
  constructor(
    readonly all: readonly P[],
    private readonly settings: Settings,
    report: Report,
  ) {
    this.byName = new Map(all.map((point) => [point.name, point]));
    for (const point of all) {
      checkPoint(point, report);
      this.checkServing(point, report);
      const links = this.link(point, report);
      if (links.formula || links.all.length > 0) this.links.set(point, links);
    }
    checkArming(all, report);
    let chained = [...this.links.keys()];
    for (let depth = 0; depth < MAX_CHAIN; depth++) {
      const deeper = new Set(chained);
      chained = chained.filter((point) => this.needs(point).some((other) => deeper.has(other)));
    }
    this.hasCircle = chained.length > 0;
    for (const { name } of chained) report([name], 'Its formula, status or unit depends on itself. Break the circle.');
  }

  find(name: string): P | undefined {
    return this.byName.get(name);
  }

  get(name: string): P {
    const point = this.byName.get(name);
    if (point) return point;
    const hint = suggestion(name, this.byName.keys()) || ' Check the profile and its settings.';
    throw badInput(`The profile has no point ${show(name)}.${hint}`);
  }

  /** The point that a profile's field at `path` names. */
  findReadable(name: string, path: Path, report: Report): P | undefined {
    const point = this.byName.get(name);
    if (point?.readable) return point;
    const hint = !point && this.suggestions++ < MAX_SUGGESTIONS ? suggestion(name, this.byName.keys()) : '';
    return void report(path, `There is no readable point "${name}".${hint}`);
  }

  formulaInputs(point: P): P[] {
    return (
      this.links.get(point)?.formula?.names.flatMap((name) => (name !== 'raw' && this.byName.get(name)) || []) ?? []
    );
  }

  /** The named points for a read, or without names those that are polled. */
  select(names?: readonly string[]): P[] {
    if (!names) return this.all.filter(({ spec, readable }) => spec.poll !== false && !spec.hidden && readable);
    return [...new Set(names)].map((name) => {
      const point = this.get(name);
      if (!point.readable) throw badInput(`${name} can only be written.`);
      return point;
    });
  }

  /** Whether another point's value, quality or unit depends on this one. */
  isNeeded(point: P): boolean {
    return (this.needed ??= new Set([...this.links.values()].flatMap(({ all }) => all))).has(point);
  }

  /** These points, and all that their values, qualities and units depend on. */
  withNeeds(points: readonly P[]): P[] {
    const needed = new Set(points);
    for (const point of needed) for (const other of this.needs(point)) needed.add(other);
    return [...needed];
  }

  /** `blank` is that of `blankSnapshot` for the same points. */
  snapshot(points: readonly P[], readingOf: ReadingOf<P>, blank?: Snapshot): Snapshot {
    const payload = blank ? { ...blank.payload } : {};
    const quality = blank ? { ...blank.quality } : {};
    const units = blank ? { ...blank.units } : {};
    const resolved = this.links.size > 0 ? new Map<P, Reading>() : undefined;
    for (const point of points) {
      const { name } = point;
      const reading = resolved ? this.resolve(point, readingOf, resolved) : (readingOf(point) ?? UNREAD);
      const { value } = reading;
      // A remembered list must not be shared between messages.
      payload[name] = Array.isArray(value) ? [...value] : value;
      if (!blank || reading.quality !== 'good') quality[name] = reading.quality;
      if (!blank && point.spec.unit) units[name] = point.spec.unit;
      const unitSource = resolved && this.links.get(point)?.unitSource;
      const ownUnit = unitSource && this.resolve(unitSource, readingOf, resolved).value;
      if (ownUnit === '') delete units[name];
      else if (typeof ownUnit === 'string') units[name] = ownUnit;
    }
    return { payload, quality, units };
  }

  private needs(point: P): P[] {
    return this.links.get(point)?.all ?? [];
  }

  private resolve(point: P, readingOf: ReadingOf<P>, resolved: Map<P, Reading>): Reading {
    const links = this.links.get(point);
    if (!links) return readingOf(point) ?? UNREAD;
    let reading = resolved.get(point);
    if (!reading) {
      const other = (source: P): Reading => this.resolve(source, readingOf, resolved);
      reading = links.formula ? this.compute(point, links.formula, readingOf, other) : (readingOf(point) ?? UNREAD);
      reading = qualify(reading, links, other);
      resolved.set(point, reading);
    }
    return reading;
  }

  private compute(point: P, formula: Expression, readingOf: ReadingOf<P>, other: (source: P) => Reading): Reading {
    let quality = 'good';
    let trusted = true;
    const value = formula.evaluate((name) => {
      const source = this.byName.get(name);
      const input = name === 'raw' ? ownInput(point, readingOf(point) ?? UNREAD) : source && other(source);
      if (!input) return this.settings.get(name) ?? null;
      if (trusted && input.quality !== 'good') quality = input.quality;
      trusted &&= input.value !== null;
      return input.value;
    });
    if (!trusted) return missing(quality);
    if (readingOf(point) === PARTED) return PARTED;
    if (value === null || (typeof value === 'number' && !Number.isFinite(value))) return missing('invalid');
    const raw = Array.isArray(value) ? null : value;
    if (point.spec.enum) {
      const named = point.interpret(point.rawKind.kind !== 'boolean' && typeof raw === 'boolean' ? Number(raw) : raw);
      return named.value === null || quality === 'good' ? named : { ...named, quality };
    }
    return { raw, value: typeof value === 'number' ? point.round(denoise(value)) : value, quality };
  }

  private checkServing({ name, spec: { source, qualityOf, writable } }: P, report: Report): void {
    if (source?.endsWith('/')) report([name, 'source'], 'A source is <topic>/<point>, such as boiler/temperature.');
    if (qualityOf === undefined) return;
    const other = this.findReadable(qualityOf, [name, 'qualityOf'], report);
    if (source !== undefined || writable || other?.spec.qualityOf !== undefined) {
      report([name, 'qualityOf'], 'Such a point has no source, is not writable, and names a point that holds a value.');
    }
  }

  private link({ name, spec }: P, report: Report): Links<P> {
    const all: P[] = [];
    const find = (field: string, other: string): P | undefined => {
      const point = this.findReadable(other, [name, field], report);
      if (point) all.push(point);
      return point;
    };
    let formula: Expression | undefined;
    try {
      if (spec.formula !== undefined) {
        formula = this.formulas.get(spec.formula) ?? parseExpression(spec.formula);
        this.formulas.set(spec.formula, formula);
      }
    } catch (error) {
      report([name, 'formula'], messageOf(error));
    }
    for (const used of formula?.names ?? []) {
      if (used !== 'raw' && (this.byName.has(used) || !this.settings.has(used))) find('formula', used);
    }
    const status = [spec.status ?? []].flat().flatMap((rule) => {
      const source = find('status', rule.point);
      const { keep = false, optional = false } = rule;
      return source ? [{ source, judge: judgeBy(rule, source), keep, optional }] : [];
    });
    const unitSource = spec.unitFrom === undefined ? undefined : find('unitFrom', spec.unitFrom);
    return { formula, status, unitSource, needsUnit: spec.unit === undefined, all };
  }
}

/** Past this many properties, V8 copies an object more slowly than it builds one. */
const MAX_BLANK_POINTS = 100;

/** A snapshot of good values to copy and fill in, which takes a fifth of the time of adding each point anew. */
export function blankSnapshot(points: readonly Point[]): Snapshot | undefined {
  if (points.length > MAX_BLANK_POINTS) return undefined;
  return {
    payload: Object.fromEntries(points.map(({ name }) => [name, null])),
    quality: Object.fromEntries(points.map(({ name }) => [name, 'good'])),
    units: Object.fromEntries(points.flatMap(({ name, spec }) => (spec.unit ? [[name, spec.unit]] : []))),
  };
}

const UNREAD = missing('unread');

/** A point's enum names the result of its formula, not the `raw` that goes into it. */
function ownInput({ spec }: Point, reading: Reading): Reading {
  const { raw, value } = reading;
  if (!spec.enum || value === null) return reading;
  const quality = reading.quality === 'unknownCode' ? 'good' : reading.quality;
  return { raw, value: typeof raw === 'bigint' ? String(raw) : raw, quality };
}

function qualify<P>(reading: Reading, links: Links<P>, other: (source: P) => Reading): Reading {
  const { status, unitSource, needsUnit } = links;
  let result = reading;
  for (const { source, judge, keep, optional } of status) {
    const { raw } = other(source);
    const quality = raw === null ? 'noStatus' : judge(raw);
    if (quality === 'good' || (quality === 'noStatus' && (optional || reading.value === null))) continue;
    if (!keep) return missing(quality, reading.raw);
    if (result.quality === 'good') result = { ...reading, quality };
  }
  const lacksUnit = needsUnit && unitSource && result.value !== null && typeof other(unitSource).value !== 'string';
  return lacksUnit ? missing('unknownUnit', reading.raw) : result;
}

function checkPoint({ name, spec, rawKind }: Point, report: Report): void {
  const fault = (field: string, message: string): void => report([name, field], message);
  const scaled = spec.scale !== undefined || spec.offset !== undefined;
  if (!NAME.test(name)) report([name], 'A name has only English letters and digits. Put the rest in its title.');
  if (spec.scale === 0) fault('scale', 'A scale of 0 makes every value the same. Use 1 for none.');
  if ((spec.min ?? -Infinity) > (spec.max ?? Infinity)) fault('min', 'min is above max. Swap them.');
  if (spec.formula !== undefined && spec.writable)
    fault('formula', 'A formula can’t be written. Use scale and offset.');
  if (spec.decimals !== undefined && spec.writable)
    fault('decimals', 'A backup would round this setting. Remove decimals.');
  if (spec.flags && rawKind.kind !== 'integer') fault('flags', 'Only an integer has flags. Change the type.');
  if (spec.enum && spec.flags) fault('flags', 'A point has either enum or flags. Make two points.');
  if (spec.enum && rawKind.kind === 'text') fault('enum', 'Text has no enum. Change the type.');
  if (scaled && (spec.enum || spec.flags || ['boolean', 'text', 'time'].includes(rawKind.kind))) {
    fault('scale', 'Only a plain number can have a scale or an offset. Remove them.');
  }
}
