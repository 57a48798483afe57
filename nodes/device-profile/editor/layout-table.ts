// The table of a profile that a server serves: it shows where each value comes from, and reads no device.
import type { ServedSection } from '../../../lib/loading/layout/report';
import type { Properties } from '../../common/editor-api';
import { deviceAtHand } from '../../common/editor/device-at-hand';
import { textOf } from '../../common/editor/fields';
import { type CellMaker, textCell } from '../../common/editor/point-table/cells';
import { iecColumns, iecPanel } from '../../common/editor/point-table/iec-columns';
import { modbusColumns } from '../../common/editor/point-table/modbus-columns';
import { modbusPanel } from '../../common/editor/point-table/modbus-panel';
import type { TableLayout } from '../../common/editor/point-table/point-table';
import type { Row } from '../../common/editor/point-table/rows';
import type { Translator } from '../../common/editor/words';

const SERVERS: Partial<Record<string, ServedSection>> = {
  'field-modbus-server': 'modbus',
  'field-iec104-server': 'iec101',
};

/** The section that is served, if the form was opened from a server's, or only servers use the profile. */
export function servedSection({ users = [], text }: Properties): ServedSection | undefined {
  const atHand = deviceAtHand()?.node;
  const sections = (atHand ? [atHand] : (users as Properties[])).map(({ type }) => SERVERS[textOf(type)]);
  if (sections.length > 0) return sections.includes(undefined) ? undefined : sections[0];
  return /^laidOut:\s+(modbus|iec101):/m.exec(textOf(text))?.[1] as ServedSection | undefined;
}

function sourceCell(node: Translator): CellMaker {
  return (row) => {
    const cell = textCell({
      get: () => textOf(row.fields.source),
      set: (typed) => row.set('source', typed, ''),
      enabled: () => row.canSet('source') && row.fields.qualityOf === undefined,
    });
    return {
      element: cell.element,
      update() {
        const point = textOf(row.fields.qualityOf);
        const key = point ? 'qualityOf' : row.point ? 'anySource' : 'sourceHint';
        cell.element.attr('placeholder', node._(`common.table.${key}`, { point }));
        cell.update();
      },
    };
  };
}

export function layoutTable(node: Translator, section: ServedSection, showInText: (row: Row) => void): TableLayout {
  const source = { id: 'source', heading: node._('common.table.columns.source'), cell: sourceCell(node) };
  if (section === 'iec101') {
    const columns = iecColumns(node).toSpliced(1, 0, source);
    return {
      section,
      protocol: 'IEC 104',
      otherSections: ['modbus', 'electropribor'],
      columns,
      panel: iecPanel(node, showInText),
    };
  }
  const columns = modbusColumns(node).toSpliced(1, 0, source);
  const panel = modbusPanel(node, { ordersOf: () => undefined, showInText }, ['source']);
  return { section, protocol: 'Modbus', otherSections: ['iec101', 'electropribor'], columns, panel };
}
