import type { PointRow } from '../editor-api';
import type { DeviceForm } from './device-form';
import { isEnvReference, textOf } from './fields';
import { namesIn } from './name-list';
import { Table } from './table';
import { note, span } from './widgets';
import { inUserLanguage } from './words';

const UNKNOWN_SHOWN = 10;

/** A searchable list of the profile's points, ticked as the Points field says. */
export function preparePointPicker(form: DeviceForm): void {
  const { node } = form;
  const field = form.part('points');
  const search = form.part('point-search') as JQuery & { searchBox(options: object): JQuery };
  let chosen = new Set<string>();
  let query = '';
  let matches: PointRow[] = [];

  const access = ({ readable, writable }: PointRow): string => (readable ? (writable ? 'both' : 'read') : 'write');
  const table = new Table<PointRow>(
    form.part('point-list').addClass('fieldline-wrap'),
    [
      { heading: '', width: '26px' },
      { heading: node._('common.columns.name'), width: '31%' },
      { heading: node._('common.columns.title') },
      { heading: node._('common.columns.unit'), width: '60px' },
      { heading: node._('common.columns.access'), width: '58px' },
    ],
    (point) => [
      $('<input type="checkbox">')
        .attr({ value: point.name, 'aria-label': point.name })
        .prop({ checked: chosen.has(point.name), disabled: !point.readable }),
      span(point.name, 'fieldline-code'),
      inUserLanguage(point.title),
      point.unitFromDevice
        ? span(node._('common.autoUnit')).attr('title', node._('common.unitFromDevice'))
        : (point.unit ?? ''),
      node._(`common.access.${access(point)}`),
    ],
  );

  const showChoice = (): void => {
    chosen = new Set(namesIn(field));
    for (const box of form.part('point-list').find('input')) box.checked = chosen.has(box.value);
    const { points } = form;
    const hidden = form.report.profile?.hidden[form.protocol] ?? [];
    const known = new Set([...points, ...hidden].filter(({ readable }) => readable).map(({ name }) => name));
    const unknown = [...chosen].filter((name) => !known.has(name) && !isEnvReference(name));
    const counts = { chosen: chosen.size, polled: points.filter(({ polled }) => polled).length, all: points.length };
    form.part('point-count').text(node._(chosen.size > 0 ? 'common.pointsChosen' : 'common.pointsUsual', counts));
    const names = unknown.slice(0, UNKNOWN_SHOWN).join(', ');
    form
      .part('point-notes')
      .empty()
      .append(names ? note('warning', node._('common.pointsUnknown', { names })) : []);
  };
  const tick = (names: string[], on: boolean): void => {
    for (const name of names) chosen[on ? 'add' : 'delete'](name);
    field.val([...chosen].join(', '));
    showChoice();
  };
  const filter = (): void => {
    query = textOf(search.val());
    const words = query.toLowerCase().split(/\s+/);
    matches = form.points.filter(({ name, title, unit = '' }) => {
      const text = `${name} ${inUserLanguage(title)} ${unit}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
    table.show(matches);
  };

  // The widget's own event misses text that is pasted with the mouse, and only it tells of the clearing button.
  search.searchBox({}).on('input change', () => {
    // Leaving the box fires a change too, and drawing the rows anew would swallow the click on one.
    if (textOf(search.val()) !== query) filter();
  });
  field.on('input', showChoice);
  form.part('point-list').on('click', 'tbody tr', ({ currentTarget }) => {
    const box = $(currentTarget).find('input:enabled');
    if (box.length > 0) tick([textOf(box.val())], !chosen.has(textOf(box.val())));
  });
  form.part('point-all').on('click', () => {
    const names = matches.filter(({ readable }) => readable).map(({ name }) => name);
    tick(names, true);
  });
  form.part('point-none').on('click', () => tick([...chosen], false));
  form.onReport(() => {
    form.part('point-picker').toggle(form.points.length > 0);
    filter();
    showChoice();
  });
}
