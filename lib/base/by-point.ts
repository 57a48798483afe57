import { badInput } from './errors';
import { isEmpty, isRecord, show } from './input';

/**
 * A property with one value for all points, or one for each by name: an object, its JSON, or `a=1, b=2`.
 * The name `*` stands for the points that are not named.
 */
export class ByPoint<T> {
  private readonly values = new Map<string, T>();

  constructor(name: string, given: unknown, read: (name: string, value: unknown) => T) {
    for (const [point, value] of entriesOf(name, given)) {
      if (!isEmpty(value)) this.values.set(point, read(point === '*' ? name : `${name} of ${point}`, value));
    }
  }

  get names(): string[] {
    return [...this.values.keys()].filter((name) => name !== '*');
  }

  of(point: string): T | undefined {
    return this.values.get(point) ?? this.values.get('*');
  }
}

function entriesOf(name: string, given: unknown): [string, unknown][] {
  if (isRecord(given)) return Object.entries(given);
  if (typeof given !== 'string' || !/[={]/.test(given)) return [['*', given]];
  const fault = badInput(`${name} must be one value, or a list such as "a=1, b=2", not ${show(given)}.`);
  if (given.includes('{')) {
    try {
      return Object.entries(JSON.parse(given) as object);
    } catch {
      throw fault;
    }
  }
  const parts = given.split(/[,;]/).filter((part) => !isEmpty(part));
  return parts.map((part) => {
    const [point = '', value, ...more] = part.split('=').map((side) => side.trim());
    if (point === '' || value === undefined || more.length > 0) throw fault;
    return [point, value];
  });
}
