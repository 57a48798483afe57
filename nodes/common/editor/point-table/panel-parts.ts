// What the panel below the table has in any protocol.
import type { Title } from '../../../../lib/profile/format';
import { smallButton, span } from '../widgets';
import { inUserLanguage, type Translator } from '../words';
import { type Cell, numberCell, textCell } from './cells';
import type { Row } from './rows';

/** The title, and for the rows that have them the length and the limits. */
export function otherFields(
  node: Translator,
  row: Row,
  { isNumber, isText }: Record<'isNumber' | 'isText', (row: Row) => boolean>,
): Cell {
  const title = textCell({
    get: () => inUserLanguage((row.fields.title ?? undefined) as Title | undefined),
    set: (typed) => row.set('title', typed, ''),
    enabled: () => row.canSet('title'),
  });
  const isLimited = (): boolean => row.fields.writable === true && isNumber(row);
  const fields: [name: string, cell: Cell, applies: () => boolean][] = [
    ['title', title, () => true],
    ['length', numberCell('length')(row), () => isText(row)],
    ['min', numberCell('min')(row), isLimited],
    ['max', numberCell('max')(row), isLimited],
  ];
  const labels = fields.map(([name, { element }]) => {
    const text = node._(`common.table.fields.${name}`);
    element.attr({ id: `fieldline-row-${name}`, 'aria-label': text });
    return $('<label>').append(name === 'title' ? [] : span(text), element);
  });
  return {
    element: $('<div class="fieldline-fields">').append(labels),
    update() {
      for (const [index, [name, cell, applies]] of fields.entries()) {
        labels[index]?.toggle(applies() || name in row.fields);
        cell.update();
      }
    },
  };
}

/** Names the row's fields that are not among those `shown`, and leads to them in the text. */
export function restLine(node: Translator, row: Row, shown: string[], showInText: (row: Row) => void): Cell {
  const words = (key: string, values = {}): string => node._(`common.table.${key}`, values);
  const rest = span('', 'fieldline-dim');
  const toText = smallButton(words('showInText'), () => showInText(row));
  const element = $('<div>').append(span(''), $('<div class="fieldline-fields">').append(rest, toText));
  return {
    element,
    update() {
      const hidden = Object.keys(row.fields).filter((field) => !shown.includes(field));
      const isShared = row.point?.fixed === 'all';
      rest.text(isShared ? words('shared') : words('alsoInText', { fields: hidden.join(', ') }));
      element.toggle(isShared || hidden.length > 0);
    },
  };
}
