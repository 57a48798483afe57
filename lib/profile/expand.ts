// Turns a checked profile into a plain one: no expressions, groups, repeats or conditions are left.
import { messageOf } from '../base/errors';
import { isRecord, parseNumber } from '../base/input';
import { type Expression, parseExpression } from './expression';
import { type Path, type Report, suggestion } from './faults';
import type { Value } from './format';
import { fifteenDigits } from './scaling';
import type { Settings } from './settings';

export const MAX_POINTS = 20_000;

type Fields = Record<string, unknown>;

interface Repeat {
  count: number;
  step?: number;
  from?: number;
}

/** Fields, list items and pieces of text that a profile may expand to. Each takes about 50 bytes of heap. */
const MAX_ITEMS = 1_200_000;
/** A shared table is compiled once for each kind of raw value, and there are fewer kinds than this. */
const MAX_RAW_KINDS = 128;
const MAX_FAILED_EXPRESSIONS = 200;
const TOO_MANY_POINTS = `A profile may have at most ${MAX_POINTS} points. Repeat fewer.`;

export class Expander {
  /** Where each expanded point was written, by `section/name`. */
  readonly origins = new Map<string, Path>();
  private readonly expressions = new Map<string, Expression>();
  private readonly formulas = new Set<string>();
  /** Tables by number that are the same in every copy, and so are shared. Null for any other object. */
  private readonly tables = new WeakMap<object, { size: number; uses: number } | null>();
  private copiesLeft = 5 * MAX_POINTS;
  private itemsLeft = MAX_ITEMS;
  private failedExpressions = 0;
  /** A limit has been passed and reported, so nothing more is expanded. */
  private stopped = false;

  constructor(
    private readonly settings: Settings,
    private readonly report: Report,
  ) {}

  section(name: string, { points = {}, groups = [], blocks, ...rest }: Fields): Fields {
    const expanded = new Map<string, unknown>();
    const lists = [{ points }, ...(groups as Fields[])];
    lists.forEach(({ points: members, ...defaults }, index) => {
      const listPath = index === 0 ? [name, 'points'] : [name, 'groups', index - 1, 'points'];
      for (const [key, spec] of Object.entries(members as Record<string, Fields>)) {
        const path = [...listPath, key];
        const fields = { ...defaults, ...spec };
        // A group's condition holds for its points whatever conditions they have of their own.
        for (const [n, point] of this.copies(fields, path, spec.when === undefined ? undefined : defaults.when)) {
          const pointName = numbered(n !== undefined && !key.includes('$n') ? `${key}$n` : key, n);
          if (expanded.has(pointName)) this.report(path, `The name ${pointName} is used twice. Rename one point.`);
          expanded.set(pointName, point);
          this.origins.set(`${name}/${pointName}`, path);
          this.spend(pointName.length / 8 + this.formulaCost(point.formula), path);
          if (expanded.size > MAX_POINTS) this.stop(path, TOO_MANY_POINTS);
        }
      }
    });
    const section = { ...this.record(rest, [name]), points: Object.fromEntries(expanded) };
    if (!Array.isArray(blocks)) return section;
    const copies = blocks.flatMap((block: Fields, index) => [...this.copies(block, [name, 'blocks', index])]);
    return { ...section, blocks: copies.map(([, block]) => block) };
  }

  /** A value with its expressions worked out and `$n` replaced. What works out as null is left out. */
  value(item: unknown, path: Path, n?: number): unknown {
    this.spend(typeof item === 'string' ? 1 + item.length / 16 : typeof item === 'object' ? 2 : 1, path);
    if (this.stopped) return null;
    if (typeof item === 'string') return item.startsWith('=') ? this.evaluate(item, path, n) : numbered(item, n);
    if (Array.isArray(item)) return item.map((each: unknown, index) => this.value(each, [...path, index], n));
    if (!isRecord(item)) return item;
    if (!this.tables.has(item)) this.tables.set(item, constantTableOf(item));
    const table = this.tables.get(item);
    if (!table) return this.record(item, path, n);
    if (++table.uses <= MAX_RAW_KINDS) this.spend(table.size, path);
    return item;
  }

  /** For a check of the expanded profile. The shared tables were checked as they were written. */
  withoutSharedTables(item: unknown): unknown {
    if (typeof item !== 'object' || item === null) return item;
    if (this.tables.get(item)) return {};
    const fields = item as Fields;
    let copy: Fields | undefined;
    for (const key of Object.keys(fields)) {
      const each = this.withoutSharedTables(fields[key]);
      if (Object.is(each, fields[key])) continue;
      copy ??= (Array.isArray(item) ? [...(item as unknown[])] : { ...fields }) as Fields;
      copy[key] = each;
    }
    return copy ?? item;
  }

  private record(fields: Fields, path: Path, n?: number): Fields {
    let record: Fields = {};
    for (const key of Object.keys(fields)) {
      const value = this.value(fields[key], [...path, key], n);
      if (value === null) continue;
      // Assigning to this name would set the prototype.
      if (key === '__proto__') record = { ...record, [key]: value };
      else record[numbered(key, n)] = key === 'address' ? (parseNumber(value) ?? value) : value;
    }
    return record;
  }

  private *copies(
    { repeat, when, ...fields }: Fields,
    path: Path,
    outerWhen?: unknown,
  ): Generator<[number | undefined, Fields]> {
    const repeated = this.value(repeat, [...path, 'repeat']) as Repeat | null | undefined;
    const { count = 1, step = 1, from = 1 } = repeated ?? {};
    if (![count, step, from].every(Number.isInteger) || count < 0) {
      return this.report([...path, 'repeat'], 'The count, step and from of a repeat must be whole numbers.');
    }
    if ((this.copiesLeft -= count) < 0) this.stop([...path, 'repeat'], TOO_MANY_POINTS);
    const failedBefore = this.failedExpressions;
    // The other copies of a faulty point would only repeat its fault.
    for (let index = 0; index < count && !this.stopped && this.failedExpressions === failedBefore; index++) {
      const n = repeated ? from + index : undefined;
      const holds = (condition: unknown): unknown =>
        typeof condition === 'string' ? this.evaluate(condition, [...path, 'when'], n) : condition !== false;
      if (!holds(outerWhen) || !holds(when)) continue;
      const copy = this.record(fields, path, n);
      for (const key of ['address', 'writeAddress']) {
        const address = copy[key];
        if (typeof address === 'number') copy[key] = address + index * step;
      }
      yield [n, copy];
    }
  }

  /** Equal formulas are compiled once. */
  private formulaCost(formula: unknown): number {
    if (typeof formula !== 'string' || this.formulas.has(formula)) return 0;
    this.formulas.add(formula);
    return compiledCost(formula);
  }

  private spend(items: number, path: Path): void {
    if ((this.itemsLeft -= items) >= 0) return;
    this.stop(path, 'The profile expands too far here. Repeat fewer points, or keep $n and "=" out of long tables.');
  }

  private stop(path: Path, message: string): void {
    if (!this.stopped) this.report(path, message);
    this.stopped = true;
  }

  private evaluate(text: string, path: Path, n: number | undefined): Value {
    try {
      const source = numbered(text, n);
      this.spend(this.expressions.has(source) ? source.length / 32 : compiledCost(source), path);
      const expression = this.expressions.get(source) ?? parseExpression(source);
      this.expressions.set(source, expression);
      const result = expression.evaluate((name) => {
        const value = name === 'n' ? n : this.settings.get(name);
        if (value !== undefined) return value;
        throw new Error(`There is no setting "${name}".${suggestion(name, this.settings.keys()) || ' Declare it.'}`);
      });
      if (typeof result === 'string' && result.startsWith('=')) throw new Error(`"${text}" must not give "${result}".`);
      if (typeof result !== 'number') return result;
      if (!Number.isFinite(result)) throw new Error(`"${text}" does not give a finite number. Check the settings.`);
      return Number.isSafeInteger(result) ? result + 0 : fifteenDigits(result);
    } catch (error) {
      this.report(path, messageOf(error));
      this.stopped ||= ++this.failedExpressions >= MAX_FAILED_EXPRESSIONS;
      return null;
    }
  }
}

function constantTableOf(item: Fields): { size: number; uses: number } | null {
  const entries = Object.entries(item);
  const isConstant = (value: unknown): boolean =>
    typeof value === 'string' ? !value.startsWith('=') && !value.includes('$n') : typeof value !== 'object';
  const isTable = entries.length > 0 && entries.every(([key, value]) => /^-?\d/.test(key) && isConstant(value));
  return isTable ? { size: entries.length, uses: 0 } : null;
}

/** In items. A compiled expression has a function for each operator, name and number. */
function compiledCost(expression: string): number {
  return 2 * (expression.match(/[-+*/%<>=&|!?,]+/g)?.length ?? 0);
}

function numbered(text: string, n: number | undefined): string {
  return n === undefined || !text.includes('$n') ? text : text.replaceAll('$n', String(n));
}
