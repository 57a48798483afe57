// A row's register: the number that was typed, and the table and wire address that it was taken for.
import { type RegisterReading, readingsOf, TABLE_WORDS } from '../../../../lib/protocols/modbus/register-number';
import { textOf } from '../fields';
import type { Translator } from '../words';
import { type CellMaker, textCell } from './cells';
import type { Row } from './rows';

const FIELDS = ['table', 'address', 'bit', 'printedAs'];

export function isBit({ fields }: Row): boolean {
  return fields.table === 'coil' || fields.table === 'discrete';
}

export function placeText({ table, address, bit }: Partial<Record<'table' | 'address' | 'bit', unknown>>): string {
  return `${textOf(table)} ${textOf(address)}${bit === undefined ? '' : `.${textOf(bit)}`}`.trim();
}

/** `printedAs` counts only while it can mean the point's address, which may have been changed in the text. */
export function registerOf(row: Row): { printed: string; readings: RegisterReading[]; taken?: RegisterReading } {
  const { address, bit, printedAs } = row.fields;
  const plain = (row.point?.spelling ?? textOf(address)) + (bit === undefined ? '' : `.${textOf(bit)}`);
  const place = placeText(row.fields);
  const options = [textOf(printedAs), plain].map((printed) => {
    const readings = readingsOf(printed);
    return { printed, readings, taken: readings.find((reading) => placeText(reading) === place) };
  });
  return options.find(({ taken }) => taken) ?? { printed: plain, readings: readingsOf(plain) };
}

export function canSetRegister(row: Row): boolean {
  return row.canSet(...FIELDS);
}

export function takeReading(row: Row, printed: string, { table, address, bit }: RegisterReading): void {
  row.set('table', table);
  row.set('address', address);
  row.set('bit', bit);
  // Beside a long address it also says that the user has seen the other readings.
  const isPlain = printed === placeText({ address, bit }) && address < 10_000;
  row.set('printedAs', isPlain ? undefined : /^[1-9]\d*$/.test(printed) ? Number(printed) : printed);
  if (isBit(row)) for (const field of ['type', 'order']) row.set(field, undefined);
}

/** A manual counts all its registers in one way, so a number is read as this row's last one was, or the row's above. */
function likeliest(row: Row, readings: RegisterReading[]): RegisterReading | undefined {
  const before = row.point ? row : (row.previous ?? row);
  const example = registerOf(before);
  const [first] = readings;
  // A wire address of 40108 that nobody has confirmed is likelier a slip than a rule.
  const isConfirmed = before.fields.printedAs !== undefined || row.sectionFields.wireAddresses === true;
  if (first?.counting === 'modicon' && !isConfirmed) return first;
  // That 107 was a wire address says nothing of 40108, nor 40108's counting of 107.
  if (!example.taken || first?.counting !== example.readings[0]?.counting) return first;
  const { counting, table } = example.taken;
  return readings.find((each) => each.counting === counting && each.table === table) ?? first;
}

export function registerCell(placeholder: string): CellMaker {
  return (row) =>
    textCell({
      get: () => registerOf(row).printed,
      set(typed) {
        if (typed === '') return;
        const reading = likeliest(row, readingsOf(typed));
        // Without the table's name, if that was typed too, so that the other tables stay on offer.
        const printed = typed.replace(TABLE_WORDS, '');
        if (reading) takeReading(row, printed, reading);
        else {
          // An expression, or a slip that the profile's check then names. The old address must not stay in use.
          for (const field of ['bit', 'printedAs']) row.set(field, undefined);
          row.set('table', textOf(row.fields.table) || 'holding');
          row.set('address', typed);
        }
        row.suggestName(`register${printed.replace(/[.:]/g, '_').replace(/\W/g, '')}`);
        row.join();
      },
      enabled: () => canSetRegister(row),
      placeholder,
    });
}

/** The table and wire address, as a list of all that the typed number may mean. */
export function wireCell(node: Translator): CellMaker {
  return (row) => {
    const element = $('<select>');
    let shown: string | undefined;
    element.on('change', () => {
      const { printed, readings } = registerOf(row);
      const reading = readings[Number(element.val())];
      if (reading) takeReading(row, printed, reading);
    });
    return {
      element,
      update() {
        const place = placeText(row.fields);
        const key = `${textOf(row.fields.printedAs)}/${place}`;
        if (key === shown) return;
        shown = key;
        const { readings, taken } = registerOf(row);
        const groups = new Map<string, JQuery>();
        element.empty().append(taken ? [] : new Option(place, '', true, true));
        for (const [index, reading] of readings.entries()) {
          const label = node._(`common.table.counting.${reading.counting}`);
          const group = groups.get(label) ?? $('<optgroup>').attr({ label }).appendTo(element);
          groups.set(label, group.append(new Option(placeText(reading), String(index), false, reading === taken)));
        }
        element.prop('disabled', readings.length === 0 || !canSetRegister(row));
      },
    };
  };
}
