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
