import { isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from 'yaml';
import { messageOf } from '../base/errors';
import { isRecord } from '../base/input';
import { type Path, ProfileError } from '../profile/faults';
import { checkSize } from './file-text';

/** A profile as its author wrote it, not yet checked. */
export interface Source {
  data: unknown;
  /** The line of the item at this path, or of the nearest one above it. */
  lineOf(path: Path): number | undefined;
}

/** Items that aliases may add to those that the text itself has room for. */
const MAX_ALIASED_ITEMS = 200_000;
const MAX_DEPTH = 24;

/** Reads YAML, and so JSON too. */
export function parseYaml(text: string): Source {
  checkSize(Buffer.byteLength(text));
  const lineCounter = new LineCounter();
  const lineAt = (offset: number | undefined): number => lineCounter.linePos(offset ?? 0).line;
  const refuse = (offset: number | undefined, message: string): never => {
    throw new ProfileError([{ line: lineAt(offset), message }]);
  };

  let document;
  try {
    // The library's own check for repeated keys takes quadratic time.
    const options = { lineCounter, intAsBigInt: true, uniqueKeys: false, prettyErrors: false };
    document = parseDocument(text.replace(/\r\n?/g, '\n'), options);
  } catch (error) {
    return refuse(0, `This is not YAML or JSON: ${messageOf(error)}.`);
  }
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) refuse(problem.pos[0], `${problem.message}. Check the indentation, brackets and quotes here.`);

  const anchors = new Map<string, Node>();
  const offsets = new WeakMap<object, Map<string, number | undefined>>();
  let budget = text.length + MAX_ALIASED_ITEMS;

  const convert = (node: unknown, depth: number): unknown => {
    if (isAlias(node)) {
      const target =
        anchors.get(node.source) ?? refuse(node.range?.[0], `No anchor &${node.source} comes before this.`);
      return convert(target, depth + 1);
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return null;
    budget -= isScalar(node) && typeof node.value === 'string' ? 1 + (node.value.length >> 6) : 1;
    if (budget < 0 || depth > MAX_DEPTH) {
      refuse(node.range?.[0], 'The YAML expands too far through its aliases or nesting. Use `repeat` for channels.');
    }
    if (node.anchor) anchors.set(node.anchor, node);
    if (isScalar(node)) return plain(node.value);

    const places = new Map<string, number | undefined>();
    let result: object;
    if (isSeq(node)) {
      result = node.items.map((item, index) => {
        places.set(String(index), (item as Node | null)?.range?.[0]);
        return convert(item, depth + 1);
      });
    } else {
      const entries = new Map<string, unknown>();
      for (const pair of node.items) {
        const offset = (pair.key as Node | null)?.range?.[0];
        const key = String(convert(pair.key, depth + 1));
        const value = convert(pair.value, depth + 1);
        if (places.has(key)) refuse(offset, `"${key}" comes twice. Rename or remove one of them.`);
        places.set(key, offset);
        if (key !== '<<') entries.set(key, value);
        else mergeInto(entries, value);
      }
      result = Object.fromEntries(entries);
    }
    offsets.set(result, places);
    return result;
  };

  const data = convert(document.contents, 0);
  return {
    data,
    lineOf(path) {
      let offset: number | undefined;
      let item = data;
      for (const key of path) {
        if (typeof item !== 'object' || item === null) break;
        offset = offsets.get(item)?.get(String(key)) ?? offset;
        item = (item as Record<string, unknown>)[key];
      }
      return lineAt(offset);
    },
  };
}

function mergeInto(entries: Map<string, unknown>, merged: unknown): void {
  for (const defaults of [merged].flat().filter(isRecord)) {
    for (const [key, value] of Object.entries(defaults)) if (!entries.has(key)) entries.set(key, value);
  }
}

function plain(value: unknown): unknown {
  if (typeof value !== 'bigint') return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
