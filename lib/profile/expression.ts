// The small language of `formula`, `when` and values that begin with "=". It is interpreted: no JavaScript runs.
import jsep from 'jsep';
import { messageOf } from '../base/errors';
import type { Value } from './format';

export type Scope = (name: string) => Value;
type Evaluate = (scope: Scope) => Value;

export interface Expression {
  /** The variables that it uses. */
  names: string[];
  evaluate: Evaluate;
}

const MAX_LENGTH = 1000;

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
    const tree = jsep(text.replace(/^=/, '').replace(/\b0x[\da-f]+\b/gi, (digits) => String(Number(digits))));
    const evaluate = compile(tree, names);
    return { names: [...names], evaluate };
  } catch (error) {
    throw new Error(`The expression "${text}" can't be read: ${messageOf(error)}.`, { cause: error });
  }
}

function compile(tree: jsep.Expression, names: Set<string>): Evaluate {
  const node = tree as jsep.CoreExpression;
  switch (node.type) {
    case 'Literal': {
      const value = node.value as Value;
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
  if (operator === '==') return (scope) => left(scope) === right(scope);
  if (operator === '!=') return (scope) => left(scope) !== right(scope);
  const apply = ARITHMETIC.get(operator);
  if (!apply) throw new Error(`there is no operator ${operator}`);
  return (scope) => apply(Number(left(scope)), Number(right(scope)));
}
