// Lists of addresses as people write them: "1-20, 25" or "1=kitchen, 2=garage". The editor uses it too, so it imports nothing.

export interface ListedUnit {
  id: number;
  /** Its name, or else its number. */
  label: string;
}

const NUMBER = String.raw`(0x[\da-f]+|\d+)`;
const ENTRY = new RegExp(String.raw`^${NUMBER}(?:\s*(?:[-–—]|\.\.)\s*${NUMBER}|\s*=\s*(.*))?$`, 'i');
/** A name ends a topic, where MQTT gives these a meaning. */
const NAME = /^[^/+#=\p{Cc}]{1,64}$/u;

/** False for a single number, and for nothing. */
export function isUnitList(value: unknown): value is string | unknown[] {
  return Array.isArray(value) || (typeof value === 'string' && Number.isNaN(Number(value)));
}

/** The units in the order given, or what is wrong with the list, to follow its name in a sentence. */
export function parseUnitList(list: string | unknown[], range: { min: number; max: number }): ListedUnit[] | string {
  const text = Array.isArray(list)
    ? list.map((each) => (typeof each === 'string' || typeof each === 'number' ? each : '?')).join()
    : list;
  const entries = text.split(/[,;\n]/).flatMap((entry) => entry.trim() || []);
  const usage = `must be a whole number from ${range.min} to ${range.max}, or a list like "1-20, 25" or "1=kitchen, 2=garage"`;
  const units = new Map<number, ListedUnit>();
  const names = new Set<string>();
  for (const entry of entries) {
    const shown = JSON.stringify(entry.slice(0, 60));
    const [, from, to = from, name] = ENTRY.exec(entry) ?? [];
    const [first, last] = [Number(from), Number(to)];
    if (!(range.min <= first && first <= last && last <= range.max)) return `${usage}, not ${shown}.`;
    if (name !== undefined) {
      if (!NAME.test(name) || !Number.isNaN(Number(name))) {
        return `has ${shown}. A name has up to 64 characters, is not a number, and has no /, +, # or =.`;
      }
      if (names.has(name)) return `has the name ${JSON.stringify(name)} twice.`;
      names.add(name);
    }
    for (let id = first; id <= last; id++) {
      if (units.has(id)) return `has unit ${id} twice.`;
      units.set(id, { id, label: name ?? String(id) });
    }
  }
  return units.size > 0 ? [...units.values()] : `${usage}.`;
}
