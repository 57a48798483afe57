// The route that imports a register map.
import { optionalArguments, readText } from '../../lib/base/input';
import { COLUMN_CHOICES } from '../../lib/loading/register-map/columns';
import { importRegisterMap } from '../../lib/loading/register-map/import';
import type { MapReport } from '../common/editor-api';
import type { Call } from './route';

const COLUMNS_SHOWN = 50;
const CELL_SHOWN = 80;

export function registerMap({ body: { text, base64, fileName, options } }: Call): MapReport {
  const input = typeof base64 === 'string' ? Buffer.from(base64, 'base64') : readText('text', text, '');
  const map = importRegisterMap(input, optionalArguments(options), { fileName: readText('fileName', fileName, '') });
  const { yaml, assumptions, faults, usable, unheeded, textOptions } = map;
  const points = new Map(Object.entries(map.document.modbus.points));
  return {
    yaml,
    text: typeof input !== 'string' && faults.length > 0 ? map.text : undefined,
    textOptions,
    assumptions,
    faults,
    usable,
    unheeded,
    fields: COLUMN_CHOICES,
    rows: map.rows.map(({ point: name, cells, columns, ...row }) => ({
      ...row,
      cells: cells.slice(0, COLUMNS_SHOWN).map((cell) => cell.slice(0, CELL_SHOWN)),
      columns: columns?.slice(0, COLUMNS_SHOWN),
      name,
      point: points.get(name ?? ''),
    })),
  };
}
