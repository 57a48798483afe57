// Changes to one YAML or JSON map, as cuts in its text. Printing the document anew would move comments and respell numbers.
import { isCollection, isNode, isPair, type Pair } from 'yaml';

export type Scalar = string | number | boolean;

/** Where a `key: value` stands in the text. */
export interface Entry {
  start: number;
  end: number;
}

/** Puts `text` in place of what is between `start` and `end`. */
export interface Splice extends Entry {
  text: string;
}

const PLAIN = /^(?!(?:true|false|null)$)[\p{L}°](?:[\p{L}\p{N} °%/·._()$-]*[\p{L}\p{N}°%.)])?$/iu;

export function isJson(text: string): boolean {
  return /^\s*\{\s*"/.test(text);
}

export function scalarText(value: Scalar, asJson: boolean): string {
  return !asJson && typeof value === 'string' && PLAIN.test(value) ? value : JSON.stringify(value);
}

/** The end of the last thing written in a node, before any comment or line break. */
function endOf(text: string, node: unknown): number | undefined {
  if (isPair(node)) {
    const keyEnd = endOf(text, node.key) ?? 0;
    const isEmpty = !isNode(node.value) || node.value.range?.[0] === node.value.range?.[1];
    return isEmpty ? keyEnd + (/^ *:/.exec(text.slice(keyEnd))?.[0].length ?? 0) : endOf(text, node.value);
  }
  if (isCollection(node) && !node.flow) return endOf(text, node.items.at(-1));
  let end = isNode(node) ? node.range?.[1] : undefined;
  while (end && /\s/.test(text.charAt(end - 1))) end--;
  return end;
}

export function entryOf(text: string, pair: Pair): Entry {
  const start = (isNode(pair.key) && pair.key.range?.[0]) || 0;
  return { start, end: endOf(text, pair) ?? start };
}

function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

export function indentAt(text: string, offset: number): string {
  return text.slice(lineStart(text, offset), offset).replace(/[^\t]/g, ' ');
}

export function insertion(at: number, text: string): Splice {
  return { start: at, end: at, text };
}

export function spliced(text: string, splices: Splice[]): string {
  return splices.reduceRight((all, each) => all.slice(0, each.start) + each.text + all.slice(each.end), text);
}

function beginsLine(text: string, offset: number): boolean {
  return text.slice(lineStart(text, offset), offset).trim() === '';
}

/** The comma that follows, past blanks and comments. */
function commaAfter(text: string, offset: number): number | undefined {
  const gap = /(?:\s|#.*(?=\n))*,/y;
  gap.lastIndex = offset;
  return gap.test(text) ? gap.lastIndex - 1 : undefined;
}

/** Adds an entry after the last one. The splices are in the text's order, and the last ends with the new entry. */
export function appendEntry(text: string, inBraces: boolean, last: Entry, entry: string): Splice[] {
  const end = lineEnd(text, last.end);
  const onNewLine = (): Splice => insertion(end, `\n${indentAt(text, last.start)}${entry}`);
  if (!inBraces) return [onNewLine()];
  const [isAlone, comma] = /^\s*(,)?\s*(?:#.*)?$/.exec(text.slice(last.end, end)) ?? [];
  if (isAlone === undefined || !beginsLine(text, last.start)) return [insertion(last.end, `, ${entry}`)];
  if (comma) return [onNewLine()];
  return commaAfter(text, last.end) ? [insertion(last.end, `, ${entry}`)] : [insertion(last.end, ','), onNewLine()];
}

/** Takes an entry out of its map. A comment beside it stays. */
export function removeEntry(text: string, inBraces: boolean, entries: readonly Entry[], index: number): Splice[] {
  const cut = { start: 0, end: 0, ...entries[index], text: '' };
  if (!inBraces && entries.length === 1) return [{ start: cut.start, end: cut.end, text: '{}' }];
  const previous = entries[index - 1];
  const comma = inBraces ? (commaAfter(text, cut.end) ?? (previous && commaAfter(text, previous.end))) : undefined;
  const splices: Splice[] = [];
  if (comma !== undefined) {
    const between = comma < cut.start ? text.slice(comma + 1, cut.start) : text.slice(cut.end, comma);
    if (between.includes('\n')) splices.push({ start: comma, end: comma + 1, text: '' });
    else if (comma < cut.start) cut.start = comma;
    else cut.end = comma + 1;
  }
  const rest = text.slice(cut.end, lineEnd(text, cut.end));
  if (beginsLine(text, cut.start) && rest.trim() === '') {
    cut.start = Math.max(lineStart(text, cut.start) - 1, 0);
    cut.end += rest.length;
  } else if (cut.start !== comma && (cut.start === 0 || /\s/.test(text.charAt(cut.start - 1)) || !/^\s*#/.test(rest))) {
    cut.end += rest.length - rest.trimStart().length;
  }
  return [...splices, { start: cut.start, end: cut.end, text: '' }].sort((a, b) => a.start - b.start);
}
