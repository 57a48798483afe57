// Tells a map's format. Every profile's text goes through this, so it imports none of the readers.

export function isWorkbook(input: Buffer | string): input is Buffer {
  return typeof input !== 'string' && input.subarray(0, 4).toString('latin1') === 'PK\x03\x04';
}

/** The line under a table's headings: |---|:--:| */
export function isRule(line = ''): boolean {
  return /^[\s|:-]+$/.test(line) && /-[\s:]?\||\|[\s:]{0,2}-/.test(line);
}

export function hasMarkdownTable(text: string): boolean {
  return text.match(/^[ \t|:-]{3,}$/gm)?.some((line) => isRule(line)) ?? false;
}
