// Turns a checked profile into a plain one: no expressions, groups, repeats or conditions are left.
import { messageOf } from '../base/errors';
import { isRecord, parseNumber } from '../base/input';
import { type Expression, parseExpression } from './expression';
import { type Path, type Report, suggestion } from './faults';
import type { Value } from './format';
import type { Settings } from './settings';

export const MAX_POINTS = 20_000;

type Fields = Record<string, unknown>;

interface Repeat {
  count: number;
  step?: number;
  from?: number;
}

export class Expander {
  /** Where each expanded point was written, by `section/name`. */
  readonly origins = new Map<string, Path>();
  private readonly expressions = new Map<string, Expression>();
  private budget = 5 * MAX_POINTS;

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
        }
      }
    });
    if (expanded.size > MAX_POINTS) this.report([name], `A profile may have at most ${MAX_POINTS} points.`);
    const section = { ...(this.value(rest, [name]) as Fields), points: Object.fromEntries(expanded) };
    if (!Array.isArray(blocks)) return section;
    const copies = blocks.flatMap((block: Fields, index) => this.copies(block, [name, 'blocks', index]));
    return { ...section, blocks: copies.map(([, block]) => block) };
  }

  /** A value with its expressions worked out and `$n` replaced. What works out as null is left out. */
  value(item: unknown, path: Path, n?: number): unknown {
    if (typeof item === 'string') return item.startsWith('=') ? this.evaluate(item, path, n) : numbered(item, n);
    if (Array.isArray(item)) return item.map((each: unknown, index) => this.value(each, [...path, index], n));
    if (!isRecord(item)) return item;
    const entries = Object.entries(item).map(([key, each]): [string, unknown] => {
      const value = this.value(each, [...path, key], n);
      return [numbered(key, n), key === 'address' ? (parseNumber(value) ?? value) : value];
    });
    return Object.fromEntries(entries.filter(([, value]) => value !== null));
  }

  private copies({ repeat, when, ...fields }: Fields, path: Path, outerWhen?: unknown): [number | undefined, Fields][] {
    const repeated = this.value(repeat, [...path, 'repeat']) as Repeat | undefined;
    const { count = 1, step = 1, from = 1 } = repeated ?? {};
    if (![count, step, from].every(Number.isInteger) || count < 0) {
      this.report([...path, 'repeat'], 'The count, step and from of a repeat must be whole numbers.');
      return [];
    }
    if ((this.budget -= count) < 0) {
      this.report([...path, 'repeat'], `A profile may have at most ${MAX_POINTS} points. Repeat fewer.`);
      return [];
    }
    const copies: [number | undefined, Fields][] = [];
    for (let index = 0; index < count; index++) {
      const n = repeated ? from + index : undefined;
      const holds = (condition: unknown): unknown =>
        typeof condition === 'string' ? this.evaluate(condition, [...path, 'when'], n) : condition !== false;
      if (!holds(outerWhen) || !holds(when)) continue;
      const copy = this.value(fields, path, n) as Fields;
      for (const key of ['address', 'writeAddress']) {
        const address = copy[key];
        if (typeof address === 'number') copy[key] = address + index * step;
      }
      copies.push([n, copy]);
    }
    return copies;
  }

  private evaluate(text: string, path: Path, n: number | undefined): Value {
    try {
      const source = numbered(text, n);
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
      return Number(result.toPrecision(15));
    } catch (error) {
      this.report(path, messageOf(error));
      return null;
    }
  }
}

function numbered(text: string, n: number | undefined): string {
  return n === undefined ? text : text.replaceAll('$n', String(n));
}
