const LATIN = 'a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch  y  e yu ya'.split(' ');
const MAX_NAME_LENGTH = 60;

/** A camelCase name from any text, in Latin letters; empty if it has none. */
export function pointName(text: string): string {
  if (/^[a-z][A-Za-z0-9]*$/.test(text)) return text;
  const words = text
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .replace(/[а-я]/g, (letter) => LATIN[letter.charCodeAt(0) - 'а'.charCodeAt(0)] ?? '')
    .replaceAll('ё', 'e')
    .replaceAll('ß', 'ss')
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .match(/[a-z0-9]+/g);
  const all = /^\d/.test(words?.[0] ?? '') ? ['point', ...(words ?? [])] : (words ?? []);
  return all
    .map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join('')
    .slice(0, MAX_NAME_LENGTH);
}

/** Whether a name made of the text would lose its meaning, as one in Chinese or Greek does. */
export function isInOtherScript(text: string): boolean {
  return (text.match(/(?![\p{sc=Latin}\p{sc=Cyrillic}])\p{L}/gu)?.length ?? 0) >= (/\p{sc=Han}/u.test(text) ? 1 : 2);
}

/** A profile's id from a file's name or a title; empty if that gives none. */
export function profileId(text: string): string {
  return (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [])
    .join('-')
    .slice(0, MAX_NAME_LENGTH)
    .replace(/[-\p{Cs}]$/u, '');
}

/** Gives each name once: a second `voltage` becomes `voltage2`. */
export class UniqueNames {
  private readonly uses = new Map<string, number>();

  take(name: string): string {
    let count = this.uses.get(name) ?? 0;
    let unique = name;
    while (this.uses.has(unique)) unique = `${name}${/\d$/.test(name) ? 'n' : ''}${++count}`;
    this.uses.set(name, count).set(unique, 1);
    return unique;
  }
}
