import type { ActionRow } from '../admin/api';
import type { DeviceForm } from './device-form';
import { Table } from './table';
import { mark, span } from './widgets';
import { inUserLanguage } from './words';

/** Lists what `msg.action` can be for the chosen model. */
export function prepareActionList(form: DeviceForm): void {
  const { node } = form;
  const meaningOf = ({ name, title }: ActionRow): string =>
    inUserLanguage(title) || node._(`common.actions.${name}`, { defaultValue: ' ' });
  const table = new Table<ActionRow>(
    form.part('action-list'),
    [{ heading: 'msg.action', width: '36%' }, { heading: node._('common.columns.meaning') }],
    (action) => [
      span(action.name, 'fieldline-code'),
      span(`${meaningOf(action)} `).append(action.confirm ? mark(node._('common.confirm')) : []),
    ],
  );
  form.onReport(() => {
    const { actions = [] } = form.report;
    form.part('actions').toggle(actions.length > 0);
    table.show(actions);
  });
}
