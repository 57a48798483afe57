// What copying from a chat, a web page or a document does to a profile, and a parser's message would not name.
import type { Fault } from '../profile/faults';

const CAUSES: [(line: string, isJson: boolean) => boolean, string][] = [
  [
    (line) => /^\s*(```|~~~)/.test(line),
    'The profile is inside a Markdown code fence. Remove the lines of ``` and whatever is outside them.',
  ],
  [
    (line, isJson) => isJson && /(^|[\s,{}[\]"])\/[/*]/.test(line.slice(0, 10_000).replace(/"(\\.|[^"\\])*"/g, '""')),
    'JSON has no comments. Remove this one.',
  ],
  [
    (line) => /(^[ \t-]*|[:,{] ?)[\u00a0\u2007\u202f]/.test(line) && !/^\s*#/.test(line),
    'This line has a no-break space, as text from a web page often does. Replace each with a plain space.',
  ],
];

/** For text that has failed to load. Nothing, unless it is meant as a profile and shows one of the causes. */
export function likelyCause(text: string): Fault | undefined {
  if (!/\bformat["']?:/.test(text)) return undefined;
  const lines = text.split(/\r\n?|\n/);
  const isJson = text.includes('"format"');
  for (const [shows, message] of CAUSES) {
    const index = lines.findIndex((line) => shows(line, isJson));
    if (index >= 0) return { line: index + 1, message };
  }
  return undefined;
}
