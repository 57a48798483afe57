// Below the table: how the chosen row's register was read, its byte orders, and the fields that have no column.
import type { ByteOrders } from '../../editor-api';
import { span } from '../widgets';
import { type Translator, valueText } from '../words';
import type { Cell, CellMaker } from './cells';
import { hasOrder, isNumber, isText, orderOf, ORDERS, setOrder, sizeOf } from './modbus-columns';
import { canSetRegister, placeText, registerOf, takeReading } from './modbus-register';
import { otherFields, restLine } from './panel-parts';
import type { Row } from './rows';

const SHOWN = 'table address bit printedAs type order scale unit writable title min max length'.split(' ');

export interface PanelSources {
  /** The row's value in each byte order, if a device has just given it. */
  ordersOf(row: Row): ByteOrders | undefined;
  showInText(row: Row): void;
}

interface Choice {
  id: string;
  text: string;
  detail: string;
  chosen: boolean;
  take(): void;
}

/** Buttons of which one is chosen. They stay in the page while their texts change, so that no click is lost. */
function choices(id: string, list: () => Choice[], enabled: () => boolean): Cell {
  const element = $('<div class="fieldline-options">').attr({ id });
  element.on('click', 'button', ({ currentTarget }) => {
    list()[$(currentTarget).index()]?.take();
    element.trigger('change');
  });
  return {
    element,
    update() {
      const all = list();
      element.children().slice(all.length).remove();
      while (element.children().length < all.length)
        element.append('<button type="button"><b></b><span></span></button>');
      for (const [index, { id: choice, text, detail, chosen }] of all.entries()) {
        const button = element.children().eq(index);
        button.attr({ 'data-choice': choice, 'aria-pressed': String(chosen) }).prop('disabled', !enabled());
        button.children('b').text(text);
        button.children('span').text(detail).attr('title', detail);
      }
    },
  };
}

/** The reading that was taken and those most easily mistaken for it. The row's list has the rest. */
function readingChoices(node: Translator, row: Row): Choice[] {
  const { printed, readings, taken } = registerOf(row);
  const table = taken?.table ?? 'holding';
  const isRegister = ({ table: each }: { table: string }): boolean => each === 'holding' || each === 'input';
  const near = readings.filter(
    (each) =>
      each === readings[0] ||
      each.table === table ||
      (each.counting === taken?.counting && isRegister(each) === isRegister(taken)) ||
      (taken?.counting === 'modicon' && each.table === 'holding' && each.counting === 'from0'),
  );
  return near.map((reading) => ({
    id: placeText(reading),
    text: placeText(reading),
    detail: node._(`common.table.counting.${reading.counting}`),
    chosen: reading === taken,
    take: () => takeReading(row, printed, reading),
  }));
}

function orderChoices(node: Translator, row: Row, live: ByteOrders | undefined): Choice[] {
  const now = orderOf(row);
  // One register has no words to swap.
  const offered = sizeOf(row) > 2 ? ORDERS : now === 'CDAB' || now === 'DCBA' ? ['CDAB', 'DCBA'] : ['ABCD', 'BADC'];
  const meaning = (order: string): string =>
    node._(`common.table.orders.${sizeOf(row) > 2 ? order : order === offered[0] ? 'ABCD' : 'BADC'}`);
  return offered.map((order) => ({
    id: order,
    text: live ? valueText(live.values[order]) : order,
    detail: live ? `${order} · ${meaning(order)}` : meaning(order),
    chosen: order === now,
    take: () => setOrder(row, order),
  }));
}

/** `moreShown` are the fields of the form's own columns. */
export function modbusPanel(node: Translator, sources: PanelSources, moreShown: string[] = []): CellMaker {
  return (row) => {
    const words = (key: string, values = {}): string => node._(`common.table.${key}`, values);
    const readings = choices(
      'fieldline-row-readings',
      () => readingChoices(node, row),
      () => canSetRegister(row),
    );
    const orders = choices(
      'fieldline-row-orders',
      () => orderChoices(node, row, sources.ordersOf(row)),
      () => row.canSet('order'),
    );
    const others = otherFields(node, row, { isNumber, isText });
    const [takenFor, bytes] = [span(''), span('', 'fieldline-dim fieldline-code')];
    const line = (label: JQuery, ...content: JQuery[]): JQuery => $('<div>').append(label, ...content);
    const hint = span(words('hint'), 'fieldline-dim');
    const readingsLine = line(takenFor, readings.element);
    const ordersLine = line(span(words('byteOrder')).append('<br>', bytes), orders.element);
    const othersLine = line(span(words('fields.title')), others.element);
    const rest = restLine(node, row, [...SHOWN, ...moreShown], (each) => sources.showInText(each));
    return {
      element: $('<div>').append(hint, readingsLine, ordersLine, othersLine, rest.element),
      update() {
        const { printed, readings: all } = registerOf(row);
        hint.toggle(!row.point);
        takenFor.text(words('takenFor', { printed }));
        readingsLine.toggle(all.length > 0);
        bytes.text(sources.ordersOf(row)?.hex ?? '');
        ordersLine.toggle(row.point !== undefined && hasOrder(row) && sizeOf(row) > 0);
        othersLine.toggle(row.point !== undefined);
        for (const cell of [readings, orders, others, rest]) cell.update();
      },
    };
  };
}
