// What a map says in passing, in a name, a note or its prose, that would change a number.

export interface ScaleRemark {
  words: string;
  /** The multipliers that it may mean, and 1 for none. */
  choices: string[];
}

const POWER = String.raw`(10{1,6}|0[.,]0{0,5}1)(?![.,]?\d)`;
const BY_NUMBER = [
  // x10, °C*10, V/10; but not 0x10, 3x100 or 1/10/100.
  String.raw`(?:(?<![\p{L}\d]|\d )[xх]|(?<!\d ?)[×*÷]|(?<=\p{L} ?|\(|(?<![\d/])1)/) ?${POWER}(?!/)`,
  String.raw`(?:(?:multipl|divid|scal|factor|magnif|умнож|дел[еёи]|множит|коэф)\p{L}*(?: by| of| на|:)? |(?:扩大|放大|缩小|乘以?|除以)了? ?)${POWER}`,
  // A step in brackets or after "in", as in [0.1 %RH].
  String.raw`(?<=[(\[（]|\bin |\b(?:units?|steps?|resolution)(?: of|:)? |单位[:：]? ?)(0[.,]0{0,5}1)(?![.,]?\d| ?(?:[-–~…]|\.\.|to\b))`,
].map((pattern) => new RegExp(pattern, 'iu'));
const BY_WORD = [
  [/\btenths\b|десятых/i, 10],
  [/\bhundredths\b|сотых/i, 100],
  [/\bthousandths\b|тысячных/i, 1000],
] as const;

export function scaleRemark(text: string): ScaleRemark | undefined {
  const remark = (words: string, size: number): ScaleRemark => ({
    words,
    choices: [...(size < 1 ? [size] : [1 / size, size]), 1].map(String),
  });
  for (const pattern of BY_NUMBER) {
    const [words, size] = pattern.exec(text) ?? [];
    if (words && size) return remark(words, Number(size.replace(',', '.')));
  }
  for (const [pattern, size] of BY_WORD) {
    const [words] = pattern.exec(text) ?? [];
    if (words) return remark(words, size);
  }
  return undefined;
}

const OF_A_TYPE =
  /\b(?:(?:un)?signed (?:32|long)|signed|two.?s complement|float ?32|floating.point|u?int32|[su]32|s16|int16)\b|со знаком|(?<!\p{L})знаков(?:ое|ый)|дополнительн\p{L}+ код|有符号|补码|浮点/iu;

/** Words that speak of a type other than uint16. */
export function typeRemark(text: string): string | undefined {
  return OF_A_TYPE.exec(text)?.[0];
}

/** These two go by simplified text. */
export const OTHER_ORDER =
  /little endian|(word|byte)s? (are )?swap|swapped|(low|least significant) (word|register) first|\b(cdab|dcba|badc)\b|младш\S+ (слово|регистр)\S* (перв|вперед)|低字在前/;
export const FROM_ONE =
  /\b(1|one) (based|indexed)\b|\bbase 1\b|(regist|address)\w* (\w+ ){0,2}(start|begin|count)\w* (at|from|with) (1|one)\b|\bsubtract (1|one)\b|нумер\S+ (\S+ ){0,2}с (1|единицы)( |$)/;

const OF_ORDER =
  /\b(byte|word|register)s? (\w+ ){0,3}(order|sequence|reversed)\b|\b(reversed?|inverse|inverted) (order|word|byte|float|long)|order of (the )?(byte|word|register)|\bintel\b|\bfirst (register|word) (\w+ ){0,3}(low|lower|least|bits 0)\b|\b(low(er)?|least significant) (order )?(word|byte|register|16 bits?) (\w+ ){0,4}(first|before|precedes|lower)\b|\bls[wb] (\w+ )?(first|ms[wb])\b|обратн\S+ порядк|порядок (\S+ )?(байт|слов|регистр)|младш\S+ (\S+ ){0,3}(перв|вперед)|(сначала|перв\S+) (\S+ ){0,2}младш|(byte|wort) ?reihenfolge|低\S{1,4}在前|先低/;
const HIGH_FIRST =
  /big endian|motorola|\babcd\b|(high|most significant|ms[wb]) (\w+ ){0,2}first|старш\S+ (\S+ ){0,2}(перв|вперед)/;

/** Simplified text that speaks of an order, and is neither a mere heading nor plainly for ABCD. */
export function leavesOrderOpen(words: string): boolean {
  return (
    OF_ORDER.test(words) && !HIGH_FIRST.test(words) && !/^(\w+ ){1,2}order$|^порядок \S+$|^\S+reihenfolge$/.test(words)
  );
}

const OF_ADDRESSES = /addr|adress|register|адрес|регистр|地址/i;
const BY_ONE =
  /\b(one|1) (less|lower|more|higher|greater)\b|\b(minus|less|plus|by|offset( of)?) [-+]?(one|1)\b|(address|adresse|number|register|адрес) ?[-−–] ?1(?![\d\p{L}])|на (1|единицу) (меньше|больше)|\b(register|number) 1\b\D{1,30}\b0\b|минус 1(?!\d)|[减加]1(?!\d)/iu;

export function shiftsAddresses(text: string): boolean {
  return OF_ADDRESSES.test(text) && BY_ONE.test(text);
}
