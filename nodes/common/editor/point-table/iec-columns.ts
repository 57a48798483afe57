// The table of an IEC 104 server's layout.
import type { Kind } from '../../../../lib/protocols/iec60870/section';
import { textOf } from '../fields';
import { span } from '../widgets';
import type { Translator } from '../words';
import { type CellMaker, listCell, nameCell, numberCell, type PointColumn, tickCell, wordsCell } from './cells';
import { otherFields, restLine } from './panel-parts';
import type { Row } from './rows';

const NUMBERS: Kind[] = ['float', 'scaled', 'normalised', 'counter', 'step', 'bits'];
const KINDS: Kind[] = ['single', 'double', ...NUMBERS, 'protection', 'starts', 'trips'];
const SHOWN = 'address type scale unit writable writeAddress source title min max'.split(' ');

function isNumber({ fields }: Row): boolean {
  return NUMBERS.includes((textOf(fields.type) || 'float') as Kind) && !fields.enum && !fields.flags;
}

const addressCell: CellMaker = (row) => {
  const cell = numberCell('address')(row);
  cell.element.on('change', () => {
    if (row.fields.address === undefined) return;
    row.suggestName(`object${textOf(row.fields.address).replace(/\W/g, '')}`);
    row.join();
  });
  return cell;
};

const typeCell: CellMaker = (row) =>
  listCell({
    choices: KINDS,
    get: () => textOf(row.fields.type),
    set: (type) => row.set('type', type),
    enabled: () => row.canSet('type'),
  });

export function iecColumns(node: Translator): PointColumn[] {
  const columns: [string, number | undefined, CellMaker][] = [
    ['name', undefined, nameCell(node._('common.table.newPoint'))],
    ['address', 76, addressCell],
    ['type', 100, typeCell],
    ['scale', 64, numberCell('scale', 1, isNumber)],
    ['unit', 58, wordsCell('unit')],
    ['writable', 62, tickCell('writable', () => true)],
    ['command', 80, numberCell('writeAddress', undefined, ({ fields }) => fields.writable === true)],
  ];
  return columns.map(([id, width, cell]) => ({ id, heading: node._(`common.table.columns.${id}`), width, cell }));
}

export function iecPanel(node: Translator, showInText: (row: Row) => void): CellMaker {
  return (row) => {
    const others = otherFields(node, row, { isNumber, isText: () => false });
    const rest = restLine(node, row, SHOWN, showInText);
    const hint = span(node._('common.table.iecHint'), 'fieldline-dim');
    const othersLine = $('<div>').append(span(node._('common.table.fields.title')), others.element);
    return {
      element: $('<div>').append(hint, othersLine, rest.element),
      update() {
        hint.toggle(!row.point);
        othersLine.toggle(row.point !== undefined);
        for (const cell of [others, rest]) cell.update();
      },
    };
  };
}
