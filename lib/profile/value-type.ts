// What kind of value a point gives, as far as its profile tells.
import type jsep from 'jsep';
import { COMPARISONS, syntaxTreeOf } from './expression';
import type { Point } from './point';

export type ValueType = 'number' | 'boolean' | 'text' | 'time' | 'enum' | 'flags';

/** `typeOf` gives the type of another point, which a formula may pass on. */
export function valueTypeOf({ spec, rawKind }: Point, typeOf: (name: string) => ValueType | undefined): ValueType {
  if (spec.enum) return Object.values(spec.enum).every((label) => typeof label === 'boolean') ? 'boolean' : 'enum';
  const plain = rawKind.kind === 'boolean' || rawKind.kind === 'text' || rawKind.kind === 'time';
  const own = spec.flags ? 'flags' : plain ? (rawKind.kind as ValueType) : 'number';
  if (spec.formula === undefined) return own;
  return resultOf(syntaxTreeOf(spec.formula), (name) => (name === 'raw' ? own : typeOf(name))) ?? 'number';
}

function resultOf(tree: jsep.Expression, typeOf: (name: string) => ValueType | undefined): ValueType | undefined {
  const node = tree as jsep.CoreExpression;
  switch (node.type) {
    case 'Literal':
      if (node.value === null) return undefined;
      return typeof node.value === 'string' ? 'text' : typeof node.value === 'boolean' ? 'boolean' : 'number';
    case 'Identifier':
      return typeOf(node.name);
    case 'UnaryExpression':
      return node.operator === '!' ? 'boolean' : 'number';
    case 'BinaryExpression':
      if (node.operator === '&&' || node.operator === '||') return resultOf(node.right, typeOf);
      return COMPARISONS.includes(node.operator) ? 'boolean' : 'number';
    case 'ConditionalExpression':
      return resultOf(node.consequent, typeOf) ?? resultOf(node.alternate, typeOf);
    default:
      return 'number';
  }
}
