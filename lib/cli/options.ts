import { badInput } from '../base/errors';

/** Settings from repeated `--set name=value`. */
export function readSettings(pairs: readonly string[] = []): Record<string, string> {
  const entries = pairs.map((pair): [string, string] => {
    const at = pair.indexOf('=');
    if (at < 1) throw badInput(`--set takes name=value, not "${pair}".`);
    return [pair.slice(0, at), pair.slice(at + 1)];
  });
  return Object.fromEntries(entries);
}

/** Text from a file, without the control characters that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '\ufffd');
}
