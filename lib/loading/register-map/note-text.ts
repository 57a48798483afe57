// Whether free text could change a number. It goes by shapes, and by what is left when the harmless is taken away, so
// that it need not know a maker's phrase.
import { scaleRemark } from './remarks';

const NUMBER = String.raw`[-−+]?\d+(?:[.,]\d+)?`;
const VALUE = String.raw`(?:(?<!\p{L})(?:value|raw|data|reading|wert|valeur|valor|значение|код|[xn])|值)`;
const either = (...patterns: string[]): RegExp => new RegExp(patterns.join('|'), 'iu');

/** Arithmetic, a picture of digits, or a word for a fraction or a multiple. */
const OF_A_SCALE = either(
  String.raw`${VALUE} ?[*×·/÷] ?\d`,
  String.raw`\d ?\S{0,6} ?(?:/|per |на )(?:bit|lsb|digit|count|бит|разряд)(?!\p{L})|\blsb ?[=:] ?\d|\b(?:2|10) ?\^`,
  String.raw`(?<![\p{L}\d.])(?:[x#]+[.,][x#]+(?![.\p{L}])|u?q\d+\.\d+ ?(?:$|\)|format)|fix[1-9])`,
  String.raw`\bdecimals\b|decimal (?:place|point|digit)|(?:one|two|three|\d) d[eé]cimal|fixed.point|\btenth|\bhundredth`,
  String.raw`\bfraction(?:al)?\b(?! of)|\b(?:ten|hundred|thousand|10+) ?(?:times (?:the|its|actual|real|larger|greater)|fold)|\bfa[ckt]te?[ou]re? (?:\p{L}+ )?(?:10|0[.,])|\b(?:multiplied|divided) by\b`,
  String.raw`запятой|(?<!\p{L})(?:десят|сот)ы[ех]|в \S{1,9} раза?(?!\p{L})|komma|zehntel|hundertstel|dixi[eè]me|d[eé]cim[ai]s?\b|小数|倍`,
);
/** Too common in names and prose, but in a note they need no number. */
const OF_ARITHMETIC =
  /\bscal(?:e|ed|ing)\b|multipl[yi]|\bdivi[ds][eo]|\bdecimal|\b(?:half|quarter).(?:deg|step|unit)|\b(?:deci|centi)-?(?:deg|volt|amp|hertz|bar|cels|kelv)|skalier|умнож|(?<!\p{L})(?:раз)?дели(?:ть|тся)|масштаб|乘|除以/iu;
const OF_AN_OFFSET = either(
  String.raw`\(°?[CFT] ?[-−+] ?[1-9]\d+\)`,
  String.raw`${VALUE} ?[-−+] ?[1-9]\d+(?![\d.,]* ?(?:[-–~…]|\.\.|to\b))`,
  String.raw`(?:offset|shift|bias|subtract|minus\b|\badd(?:ed)?\b|смещ|сдви|выч[еи]|偏移|减)\D{0,12}(?<![a-z])[1-9]\d`,
  String.raw`(?<![\p{L}\d])\d{2,}\S{0,3} (?:offset|bias)`,
);
const OF_A_SIGN =
  /\bsign(?:ed)?\b|\bnegative (?:values?|numbers?|if|when|means)|complement|(?<!\p{L})знак(?:ом|ов(?:ый|ое))?(?!\p{L}| после)|отрицательны[ех] (?:знач|чис)|vorzeichen|符号位|有符号|补码|负数/iu;
const OF_NO_SIGN = /(?:\bno|\bnot|without|ohne) (?:a )?(?:sign|vorzeichen)|vorzeichenlos/i;
const OF_A_CODING = /\bbcd\b|двоично.десят/i;

const RANGE = new RegExp(
  String.raw`${NUMBER}[^\d\s]{0,4} ?(?:[-–—~～…]|\.{2,}|to|bis|до|,(?=[ \d-]+\])) ?${NUMBER}`,
  'iu',
);
/** What the register holds, and what that stands for. */
const TWO_RANGES = new RegExp(String.raw`${RANGE.source} ?(?:[(（=≙→]|[-=]>) ?${RANGE.source}`, 'iu');
const HARMLESS = new RegExp(
  [
    // A code and its meaning, unless that is a number too.
    String.raw`${NUMBER} ?(?:[=:：–-]|means|if) ?(?=\p{L})`,
    // Sensor 2
    String.raw`(?<=\p{L}{3} )[1-9](?=$|[,;)] |\)| \p{L}{4})`,
    // Hex, L1, 3rd, 16-bit, 1.8.0
    String.raw`\b0x[\da-f]+|[a-zа-я_]\d+(?![\d.,]\d)|\d+(?:st|nd|rd|th|.?bits?)\b|\d+(?:\.\d+){2,}`,
    String.raw`(?:default|initial|factory|m(?:in|ax)(?:imum)?|умолчанию|默认值?)\W{0,3}[-−]?\d+(?![.,]?\d)`,
    String.raw`(?:every|last|after|each|over|кажд\S+|phase|channel|tariff|bit|note|table|page|section|see|accuracy|version|firmware|register|фаз\S|канал\S?|бит) ?±?[\d.]+`,
  ].join('|'),
  'giu',
);
const FRACTION = /\d[.,]\d{1,2}(?!\d|[\d.]*\])/;

export const speaksOfScale = (text: string): boolean => OF_A_SCALE.test(text) || scaleRemark(text) !== undefined;
export const speaksOfOffset = (text: string): boolean => OF_AN_OFFSET.test(text);
export const speaksOfSign = (text: string): boolean => OF_A_SIGN.test(text) && !OF_NO_SIGN.test(text);
export const speaksOfCoding = (text: string): boolean => OF_A_CODING.test(text);

export const speaksOfArithmetic = (text: string): boolean => OF_ARITHMETIC.test(text);

/** "235 is 23.5": two numbers that differ only in their decimal point. Or "0..4000 (0..10 V)". */
export function showsAnExample(text: string): boolean {
  const numbers = numbersIn(text);
  const shifted = (one: number, other: number): boolean =>
    [10, 100, 1000].some((power) => Math.abs(one - other * power) < 1e-6);
  const fractions = numbersIn(text.match(/(?<![\d.,])\d+[.,]0{1,2}(?![.,]?\d)/g)?.join(' ') ?? '');
  fractions.push(...numbers.filter((each) => !Number.isInteger(each)));
  return (
    numbers.some((one) => one > 10 && fractions.some((other) => shifted(one, other))) ||
    TWO_RANGES.test(text.replace(/\d{12,}/g, ' '))
  );
}

/**
 * A number that is no code, label, default or one range of whole numbers. A cell with only a number is no note.
 * The notes of a row without a unit are full of codes, so there only a power of ten counts.
 */
export function hasStrayNumber(text: string, isMeasured: boolean): boolean {
  if (/^[-−+]?[\d.,]+$|^[\da-f ]+h?$/i.test(text)) return false;
  const rest = text
    .replace(/\d{12,}/g, ' ')
    .replace(HARMLESS, ' ')
    .replace(RANGE, (range) => (FRACTION.test(range) && !text.includes('[') ? range : ' '));
  if (isMeasured) return /[1-9]/.test(rest);
  return (
    numbersIn(text).length <= 2 &&
    !RANGE.test(rest) &&
    /(?<![\d.,])(10{1,3}|0[.,]0*1)(?![.,]?\d| ?[a-z%]{1,3}\b)/i.test(rest)
  );
}

/** The first few, without their signs. */
export function numbersIn(text: string): number[] {
  const numbers = (text.match(/\d+(?:[.,]\d+)?/g) ?? []).map((each) => Number(each.replace(',', '.')));
  return [...new Set(numbers.filter((each) => each > 0))].slice(0, 6);
}
