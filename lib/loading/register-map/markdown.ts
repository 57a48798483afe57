// Finds the tables and the titles in a Markdown page.
import { isRule } from './formats';
import { cleanText, excess, MAX_COLUMNS, type Row, tidy } from './grid';

export function readMarkdown(text: string): Row[] {
  const lines = cleanText(text).split('\n');
  let inTable = false;
  return lines.flatMap((source, index): Row[] => {
    const line = index + 1;
    const hasBar = source.includes('|');
    const starts = hasBar && !isRule(source) && isRule(lines[line]);
    // Rows go on after an empty line, such as a page break leaves.
    inTable = hasBar && (inTable || starts || source.trimStart().startsWith('|'));
    if (inTable) return [{ line, cells: cellsOf(source, line), mark: starts ? { kind: 'tableStart' } : undefined }];
    const level = /^#{1,6}(?= )/.exec(source)?.[0].length ?? (/^(===|---)[=-]*\s*$/.test(lines[line] ?? '') ? 1 : 0);
    const words = plainText(source.replace(/^#+ /, ''));
    return words === '' ? [] : [{ line, cells: [words], mark: level ? { kind: 'title', level } : { kind: 'prose' } }];
  });
}

function cellsOf(source: string, line: number): string[] {
  const cells = source
    .trim()
    .replace(/^\||(?<!\\)\|$/g, '')
    .split(/(?<!\\)\|/, MAX_COLUMNS + 1);
  if (cells.length > MAX_COLUMNS) throw excess(line, `${MAX_COLUMNS} columns`);
  return cells.map(plainText);
}

/** Without links, line breaks, emphasis and escapes. */
function plainText(markdown: string): string {
  return tidy(
    tidy(markdown)
      .replace(/!\[[^[\]]*\]\([^()]*\)/g, '')
      .replace(/\[([^[\]]*)\]\([^()]*\)/g, '$1')
      .replace(/<br ?\/?>|&nbsp;/gi, ' ')
      .replace(/<sup>(-?\d+)<\/sup>/gi, '^$1')
      .replace(/\*\*([^*]+)\*\*|`([^`]*)`|^\*([^*]+)\*$/g, '$1$2$3')
      .replace(/\\([|_*[\]<>#~])/g, '$1'),
  );
}
