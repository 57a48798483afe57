import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { messageOf } from '../base/errors';
import { isRecord } from '../base/input';
import { type Path, ProfileError } from '../profile/faults';
import { checkSize } from './file-text';
import { findExcess } from './yaml-size';

/** A profile as its author wrote it, not yet checked. */
export interface Source {
  data: unknown;
  /** The line of the item at this path, or of the nearest one above it. */
  lineOf(path: Path): number | undefined;
}

/** Items that aliases may add to those that the text itself has room for, and in all. */
const MAX_ALIASED_ITEMS = 200_000;
const MOST_ALIASED_ITEMS = 1_000_000;
const MAX_DEPTH = 24;
const TOO_FAR = 'The YAML expands too far through its aliases or nesting. Use `repeat` for channels.';

/** What an anchor stood for when it was set. Its aliases share the value. */
interface Anchored {
  value: unknown;
  items: number;
  height: number;
}

/** Reads YAML, and so JSON too. */
export function parseYaml(given: string): Source {
  checkSize(Buffer.byteLength(given));
  const text = given.replace(/\r\n?/g, '\n');
  const excess = findExcess(text);
  if (excess) {
    throw new ProfileError([{ line: text.slice(0, excess.offset).split('\n').length, message: excess.message }]);
  }
  const lineCounter = new LineCounter();
  const lineAt = (offset: number | undefined): number => lineCounter.linePos(offset ?? 0).line;
  const refuse = (offset: number | undefined, message: string): never => {
    throw new ProfileError([{ line: lineAt(offset), message }]);
  };

  let document;
  const { stackTraceLimit } = Error;
  try {
    // The library makes an Error of every stray character, and their stack traces would fill the heap.
    Error.stackTraceLimit = 0;
    // Its own check for repeated keys takes quadratic time.
    document = parseDocument(text, { lineCounter, intAsBigInt: true, uniqueKeys: false, prettyErrors: false });
  } catch (error) {
    return refuse(0, `This is not YAML or JSON: ${messageOf(error)}.`);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  const problem = document.errors[0] ?? document.warnings[0];
  if (problem) refuse(problem.pos[0], `${problem.message}. Check the indentation, brackets and quotes here.`);

  const anchors = new Map<string, Anchored>();
  const offsets = new WeakMap<object, Map<string, number | undefined>>();
  const aliasLimit = Math.min(text.length + MAX_ALIASED_ITEMS, MOST_ALIASED_ITEMS);
  let [items, aliasedItems, deepest] = [0, 0, 0];

  const convert = (node: unknown, depth: number): unknown => {
    if (isAlias(node)) {
      const target =
        anchors.get(node.source) ?? refuse(node.range?.[0], `No anchor &${node.source} comes before this.`);
      items += target.items;
      deepest = Math.max(deepest, depth + target.height);
      if ((aliasedItems += target.items) > aliasLimit || deepest > MAX_DEPTH) refuse(node.range?.[0], TOO_FAR);
      return target.value;
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return null;
    if (depth > MAX_DEPTH) refuse(node.range?.[0], TOO_FAR);
    // Until the node is complete, an alias to it is inside it, and would expand without end.
    const anchored: Anchored = { value: null, items: Infinity, height: 0 };
    if (node.anchor) anchors.set(node.anchor, anchored);
    const [itemsBefore, deepestBefore] = [items, deepest];
    deepest = depth;
    items += isScalar(node) && typeof node.value === 'string' ? 1 + (node.value.length >> 4) : 1;
    anchored.value = isScalar(node) ? plain(node.value) : collect(node, depth);
    anchored.items = items - itemsBefore;
    anchored.height = deepest - depth;
    deepest = Math.max(deepest, deepestBefore);
    return anchored.value;
  };

  const collect = (node: YAMLSeq | YAMLMap, depth: number): object => {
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
