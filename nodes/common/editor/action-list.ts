import type { ActionRow } from '../editor-api';
import type { DeviceForm } from './device-form';
import { Table } from './table';
import { mark, span } from './widgets';
import { inUserLanguage } from './words';

/** Ends the form with a list of what `msg.action` can be. `ownWords` is where the catalogue has better than the usual. */
export function prepareActionList(form: DeviceForm, ownWords = 'common'): void {
  const { node } = form;
  const meaningOf = ({ name, title }: ActionRow): string => {
    const usual = node._(`common.actions.${name}`, { defaultValue: ' ' });
    return inUserLanguage(title) || node._(`${ownWords}.actions.${name}`, { defaultValue: usual });
  };
  const list = $('<div id="fieldline-action-list" class="fieldline-wrap">');
  const details = $('<details id="fieldline-actions" class="fieldline-block">')
    .append($('<summary>').text(node._('common.actionList')), list)
    .hide()
    .appendTo(form.root);
  const table = new Table<ActionRow>(
    list,
    [{ heading: 'msg.action', width: '36%' }, { heading: node._('common.columns.meaning') }],
    (action) => [
      span(action.name, 'fieldline-code'),
      span(`${meaningOf(action)} `).append(action.confirm ? mark(node._('common.confirm')) : []),
    ],
  );
  form.onReport(() => {
    const { actions = [] } = form.report;
    details.toggle(actions.length > 0);
    table.show(actions);
  });
}
