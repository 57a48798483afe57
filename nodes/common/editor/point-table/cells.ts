// Fields that show and change a row, for the table's columns and for the panel below it.
import { typedNumber } from '../../../../lib/loading/editing/typed-number';
import { choose, isTrue, textOf } from '../fields';
import type { Row } from './rows';

export interface Cell {
  element: JQuery;
  /** Shows the row as it is now. */
  update(): void;
}

/** Makes a row's cell. The table saves and redraws the row after any `change` event from within it. */
export type CellMaker = (row: Row) => Cell;

export interface PointColumn {
  /** Also the cells' `data-column`. */
  id: string;
  heading: string;
  /** In pixels. Columns without one share the rest. */
  width?: number;
  cell: CellMaker;
}

interface TextCell {
  get(): string;
  set(typed: string): void;
  enabled(): boolean;
  placeholder?: string;
}

export function textCell(cell: TextCell): Cell {
  const element = $('<input type="text" spellcheck="false" autocomplete="off">');
  let shown: string | undefined;
  element.attr('placeholder', cell.placeholder ?? '').on('change', () => {
    shown = undefined;
    cell.set(textOf(element.val()).trim());
  });
  return {
    element,
    update() {
      const text = cell.get();
      // Or a live value's arrival would undo what is being typed.
      if (text !== shown) element.val((shown = text));
      element.prop('disabled', !cell.enabled()).attr('title', text);
    },
  };
}

export function nameCell(placeholder: string): CellMaker {
  return (row) =>
    textCell({
      get: () => row.name,
      set: (typed) => row.rename(typed),
      enabled: () => row.canSet(),
      placeholder,
    });
}

export function wordsCell(field: string): CellMaker {
  return (row) =>
    textCell({
      get: () => textOf(row.fields[field]),
      set: (typed) => row.set(field, typed, ''),
      enabled: () => row.canSet(field),
    });
}

export function numberCell(field: string, usual?: number, applies: (row: Row) => boolean = () => true): CellMaker {
  return (row) =>
    textCell({
      get: () => textOf(row.fields[field]),
      set: (typed) => row.set(field, typed === '' ? usual : typedNumber(typed), usual),
      enabled: () => row.canSet(field) && (applies(row) || field in row.fields),
    });
}

export function tickCell(field: string, applies: (row: Row) => boolean): CellMaker {
  return (row) => {
    const element = $('<input type="checkbox">');
    element.on('change', () => row.set(field, element.is(':checked'), false));
    return {
      element,
      update() {
        const value = row.fields[field];
        const isExpression = typeof value === 'string';
        const checked = isTrue(value);
        const disabled = isExpression || !row.canSet(field) || !(checked || applies(row));
        element.prop({ checked, disabled, indeterminate: isExpression, title: isExpression ? value : '' });
      },
    };
  };
}

interface ListCell {
  choices: readonly string[];
  get(): string;
  set(choice: string): void;
  enabled(): boolean;
}

export function listCell(cell: ListCell): Cell {
  const element = $('<select>').append(cell.choices.map((choice) => new Option(choice, choice)));
  element.on('change', () => cell.set(textOf(element.val())));
  let shown: string | undefined;
  return {
    element,
    update() {
      const value = cell.get();
      if (value !== shown) choose(element, (shown = value));
      element.prop('disabled', !cell.enabled()).attr('title', value);
    },
  };
}
