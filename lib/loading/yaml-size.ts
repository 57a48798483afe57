// The YAML library holds a whole syntax tree, a hundred times the text's size. So the text is weighed before it is parsed.
import { getHeapStatistics } from 'node:v8';
import { CST, Lexer } from 'yaml';
import { MAX_POINTS } from '../profile/expand';

const MB = 1024 * 1024;
/** The parser's heap for each kind of token, in bytes, measured with yaml 2.9. */
const BYTES = { item: 900, bracket: 800, pair: 600, word: 250, other: 100, character: 48 };
/** The young generation, and Node-RED with its flows. */
const RESERVED_BYTES = 128 * MB;
const LEAST_BYTES = 32 * MB;
/** Enough for 5 MB of points. It bounds the time that parsing takes. */
const MOST_BYTES = 700 * MB;
const MAX_BRACKETS = 100;

type Kind = keyof typeof BYTES;

export interface Excess {
  offset: number;
  message: string;
}

/** Where the text becomes too much to parse, if it does. */
export function findExcess(text: string, heapBytes = getHeapStatistics().heap_size_limit): Excess | undefined {
  const allowed = Math.min(Math.max(heapBytes - RESERVED_BYTES, LEAST_BYTES), MOST_BYTES);
  let [offset, bytes, brackets] = [0, 0, 0];
  let previous: Kind = 'other';
  let inPair = false;
  for (const token of new Lexer().lex(text)) {
    if (token === CST.SCALAR || token === CST.DOCUMENT || token === CST.FLOW_END) continue;
    if (token === '[' || token === '{') brackets++;
    else if (token === ']' || token === '}') brackets--;
    if (brackets < -MAX_BRACKETS) return { offset, message: 'These brackets close nothing. Remove them.' };
    if (brackets > MAX_BRACKETS) return { offset, message: 'The YAML nests too deeply here. Close its brackets.' };
    // The comma after a pair adds no item.
    const kind: Kind = token === ',' && inPair ? 'other' : kindOf(token);
    if (kind === 'pair' || token === ',') inPair = kind === 'pair' && previous === 'word';
    previous = kind;
    // Text in double quotes is put together letter by letter, and other text line by line.
    const isPieced = token.length > 12 && (token.startsWith('"') || token.includes('\n'));
    bytes += BYTES[kind] + (isPieced ? token.length * BYTES.character : 0);
    if (bytes > allowed) {
      const cure = allowed < MOST_BYTES ? ', or raise Node.js’s --max-old-space-size' : '';
      const message = `The profile is too large to read from here on. It may have at most ${MAX_POINTS} points; use \`repeat\` for channels${cure}.`;
      return { offset, message };
    }
    offset += token.length;
  }
  return undefined;
}

function kindOf(token: string): Kind {
  if (token === ',' || token === '-' || token === '?' || token === '---') return 'item';
  if (token === '[' || token === '{') return 'bracket';
  if (token === ':') return 'pair';
  return /^[ \t#]/.test(token) ? 'other' : 'word';
}
