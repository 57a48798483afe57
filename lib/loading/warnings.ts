// What is valid in a profile, but hardly means what its author meant.
import type jsep from 'jsep';
import { COMPARISONS, syntaxTreeOf } from '../profile/expression';
import type { Path, Report } from '../profile/faults';
import { isBits, type ModbusMap } from '../protocols/modbus/map';
import { probablyMeant } from '../protocols/modbus/register-number';

const QUOTED_OR_BRACKET = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w$]?\s*\(/g;

/** Warns once of addresses such as 40108, unless the profile says that they are meant. */
export function warnOfAddresses({ section, points }: ModbusMap, warn: Report): void {
  if (section.wireAddresses) return;
  const places = points.all.flatMap(({ name, spec: { table, address, writeAddress, printedAs } }) => {
    if (table === undefined || address === undefined) return [];
    const read = { name, field: 'address', table, address, isConfirmed: printedAs !== undefined };
    if (writeAddress === undefined) return [read];
    const written = {
      field: 'writeAddress',
      table: isBits(table) ? 'coil' : 'holding',
      address: writeAddress,
    } as const;
    return [read, { ...read, ...written, isConfirmed: false }];
  });
  const doubtful = places.filter(
    ({ table, address, isConfirmed }) => !isConfirmed && probablyMeant(table, address) !== undefined,
  );
  const [first] = doubtful;
  if (!first) return;
  const { name, field, table, address } = first;
  const meant = probablyMeant(table, address);
  const others = doubtful.length > 1 ? ` ${doubtful.length - 1} more like it follow.` : '';
  warn(
    ['modbus', 'points', name, field],
    `${address} is probably ${table} ${meant}: an address is the number on the wire, from 0. Write ${field}: ${meant}, ` +
      `or add wireAddresses: true under modbus if the device does take ${address}.${others}`,
  );
}

/** Warns of each doubtful expression in a profile that has compiled. */
export function warnOfExpressions(item: unknown, path: Path, warn: Report): void {
  if (typeof item === 'object' && item !== null) {
    for (const [key, each] of Object.entries(item)) warnOfExpressions(each, [...path, key], warn);
    return;
  }
  const field = path.at(-1);
  if (typeof item !== 'string' || !(item.startsWith('=') || field === 'formula' || field === 'when')) return;
  if (item.length > 1000 || !/[&|]|\*\*/.test(item)) return;
  // The syntax tree has no brackets, so each pair is made a call.
  const marked = item.replace(QUOTED_OR_BRACKET, (found) => (/^\s*\(/.test(found) ? ' group(' : found));
  try {
    for (const doubt of new Set(doubtsIn(syntaxTreeOf(marked)))) warn(path, `In "${item}", ${doubt}`);
  } catch {
    // It belongs to a point that `when` leaves out, and is reported as a fault once it is used.
  }
}

function doubtsIn(tree: jsep.Expression): string[] {
  const node = tree as jsep.CoreExpression;
  switch (node.type) {
    case 'UnaryExpression':
      return doubtsIn(node.argument);
    case 'CallExpression':
      return node.arguments.flatMap(doubtsIn);
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate].flatMap(doubtsIn);
    case 'BinaryExpression':
      return [...doubtAbout(node), ...doubtsIn(node.left), ...doubtsIn(node.right)];
    default:
      return [];
  }
}

function doubtAbout({ operator, left, right }: jsep.BinaryExpression): string[] {
  if (operator === '**' && left.type === 'UnaryExpression' && left.operator === '-') {
    return ['the minus comes before **, so -2**2 is 4. Write -(2**2) or (-2)**2.'];
  }
  const compares = (side: jsep.Expression): boolean =>
    side.type === 'BinaryExpression' && COMPARISONS.includes((side as jsep.BinaryExpression).operator);
  if ((operator !== '&' && operator !== '|') || compares(left) === compares(right)) return [];
  return [
    `the comparison comes before ${operator}, so x ${operator} 4 == 4 is x ${operator} (4 == 4). Write (x ${operator} 4) == 4.`,
  ];
}
