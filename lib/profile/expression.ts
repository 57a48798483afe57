// The small language of `formula`, `when` and values that begin with "=". It is interpreted: no JavaScript runs.
import jsep from 'jsep';
import { messageOf } from '../base/errors';
import type { Value } from './format';
import { narrow } from './scaling';

export type Scope = (name: string) => Value;
type Evaluate = (scope: Scope) => Value;

export interface Expression {
  /** The variables that it uses. */
  names: string[];
  evaluate: Evaluate;
}

const MAX_LENGTH = 1000;

export const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];

const ARITHMETIC = new Map<string, (a: number, b: number) => number | boolean>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['**', (a, b) => a ** b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['&', (a, b) => (a & b) >>> 0],
  ['|', (a, b) => (a | b) >>> 0],
  ['<<', (a, b) => a * 2 ** b],
  ['>>', (a, b) => Math.floor(a / 2 ** b)],
]);

/** The same for integers that have more digits than a number, or more bits than JavaScript's `&` and `|`. */
const EXACT = new Map<string, (a: bigint, b: bigint) => bigint | boolean | undefined>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['%', (a, b) => (b === 0n ? undefined : a % b)],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
  ['==', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['&', (a, b) => BigInt.asUintN(64, a & b)],
  ['|', (a, b) => BigInt.asUintN(64, a | b)],
  ['>>', (a, b) => (b < 0n ? undefined : a >> b)],
]);

/** How values carry an integer beyond 2^53. */
const LONG_INTEGER = /^-?[1-9]\d{15,39}$/;
const QUOTED_OR_HEX = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\b0x[\da-f]+\b/gi;

const FUNCTIONS = new Map<string, (...values: number[]) => number>([
  ['abs', Math.abs],
  ['sign', Math.sign],
  ['floor', Math.floor],
  ['ceil', Math.ceil],
  ['round', Math.round],
  ['sqrt', Math.sqrt],
  ['pow', Math.pow],
  ['min', Math.min],
  ['max', Math.max],
]);

/** Throws an error that says what is wrong with the text. */
export function parseExpression(text: string): Expression {
  if (text.length > MAX_LENGTH) throw new Error(`An expression may have at most ${MAX_LENGTH} characters.`);
  const names = new Set<string>();
  try {
    const tree = syntaxTreeOf(text);
    const evaluate = compile(tree, names);
    return { names: [...names], evaluate };
  } catch (error) {
    throw new Error(`The expression "${text}" can't be read: ${messageOf(error)}.`, { cause: error });
  }
}

/** The parser knows no hex numbers. */
export function syntaxTreeOf(text: string): jsep.Expression {
  const inDecimal = (found: string): string => (found.startsWith('0') ? String(BigInt(found)) : found);
  return jsep(text.replace(/^=/, '').replace(QUOTED_OR_HEX, inDecimal));
}

function compile(tree: jsep.Expression, names: Set<string>): Evaluate {
  const node = tree as jsep.CoreExpression;
  switch (node.type) {
    case 'Literal': {
      const value = LONG_INTEGER.test(node.raw) ? integerValue(BigInt(node.raw)) : (node.value as Value);
      return () => value;
    }
    case 'Identifier':
      names.add(node.name);
      return (scope) => scope(node.name);
    case 'UnaryExpression': {
      const argument = compile(node.argument, names);
      if (node.operator === '!') return (scope) => !argument(scope);
      if (node.operator === '-') return (scope) => -Number(argument(scope));
      throw new Error(`there is no operator ${node.operator}`);
    }
    case 'BinaryExpression':
      return binary(node.operator, compile(node.left, names), compile(node.right, names));
    case 'ConditionalExpression': {
      const [test, yes, no] = [node.test, node.consequent, node.alternate].map((part) => compile(part, names));
      return (scope) => (test?.(scope) ? yes : no)?.(scope) ?? null;
    }
    case 'CallExpression': {
      const apply = FUNCTIONS.get(node.callee.type === 'Identifier' ? (node.callee as jsep.Identifier).name : '');
      if (!apply) throw new Error(`the only functions are ${[...FUNCTIONS.keys()].join(', ')}`);
      const values = node.arguments.map((argument) => compile(argument, names));
      return (scope) => apply(...values.map((value) => Number(value(scope))));
    }
    default:
      throw new Error('use only numbers, quoted text, names, operators and functions');
  }
}

function binary(operator: string, left: Evaluate, right: Evaluate): Evaluate {
  if (operator === '&&') return (scope) => left(scope) && right(scope);
  if (operator === '||') return (scope) => left(scope) || right(scope);
  const apply = ARITHMETIC.get(operator);
  const isEquality = operator === '==' || operator === '!=';
  if (!apply && !isEquality) throw new Error(`there is no operator ${operator}`);
  const exact = EXACT.get(operator);
  const needsExact = operator === '&' || operator === '|' ? isWiderThan32Bits : isLongInteger;
  return (scope) => {
    const [a, b] = [left(scope), right(scope)];
    if (exact && (needsExact(a) || needsExact(b))) {
      const [x, y] = [integerOf(a), integerOf(b)];
      const result = x === undefined || y === undefined ? undefined : exact(x, y);
      if (result !== undefined) return typeof result === 'bigint' ? integerValue(result) : result;
    }
    return apply ? apply(Number(a), Number(b)) : (a === b) === (operator === '==');
  };
}

function isLongInteger(value: Value): boolean {
  return typeof value === 'string' && LONG_INTEGER.test(value);
}

function isWiderThan32Bits(value: Value): boolean {
  return Number(value) >= 2 ** 32 || Number(value) < -(2 ** 31);
}

function integerOf(value: Value): bigint | undefined {
  if (isLongInteger(value)) return BigInt(String(value));
  return Number.isInteger(Number(value)) && value !== null ? BigInt(Number(value)) : undefined;
}

function integerValue(integer: bigint): number | string {
  const value = narrow(integer);
  return typeof value === 'number' ? value : String(value);
}
