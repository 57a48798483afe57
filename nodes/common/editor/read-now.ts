import type { Value } from '../../../lib/profile/format';
import type { ByteOrders, DeviceRequest, PointRow, Values } from '../editor-api';
import type { DeviceForm } from './device-form';
import { namesIn } from './name-list';
import { ask, explain, RequestError } from './server';
import { Table } from './table';
import { note, smallButton, span, whileBusy } from './widgets';
import { inUserLanguage, valueText } from './words';

/** Reads the chosen points with the form's settings as they are now. */
export function prepareReadNow(form: DeviceForm): void {
  const { node } = form;
  const button = form.part('read');
  const result = form.part('read-result');
  const detail = form.part('read-detail');

  const requestNow = (): DeviceRequest => {
    const request = form.request();
    request.node.points = namesIn(form.part('points'));
    return request;
  };
  const offersFor = (error: unknown): JQuery[] =>
    ((error instanceof RequestError && error.failure.choices) || []).map((choice) =>
      smallButton(node._('common.use', { value: Object.values(choice).join(', ') }), () => {
        for (const [property, value] of Object.entries(choice)) form.field(property).val(value).trigger('change');
        button.trigger('click');
      }).css('margin-left', '6px'),
    );
  // An answer or an error must not stand under another address than it came from, if that was changed meanwhile.
  const showIfCurrent = async <T>(
    fetch: (request: DeviceRequest) => Promise<T>,
    show: (answer: T) => void,
  ): Promise<void> => {
    const request = requestNow();
    const isCurrent = (): boolean => JSON.stringify(requestNow()) === JSON.stringify(request);
    try {
      const answer = await fetch(request);
      if (isCurrent()) show(answer);
    } catch (error) {
      if (isCurrent()) detail.empty().append(note('error', explain(node, error), ...offersFor(error)));
    }
  };

  const showOrders = (name: string, { hex, values: orders }: ByteOrders): void => {
    const frame = $('<div>');
    const columns = Object.keys(orders).map((heading) => ({ heading }));
    new Table<Value[]>(frame, columns, (values) => values.map(valueText)).show([Object.values(orders)]);
    detail.empty().append(note('info', node._('common.byteOrdersOf', { name, hex })), frame.addClass('fieldline-wrap'));
    detail[0]?.scrollIntoView({ block: 'nearest' });
  };

  const readOrders = (point: string): Promise<void> =>
    showIfCurrent(
      (request) => ask<ByteOrders>('byte-orders', { ...request, point }),
      (orders) => showOrders(point, orders),
    );

  const showValues = ({ payload, quality, units }: Values): void => {
    const points = new Map<string, PointRow>(form.points.map((point) => [point.name, point]));
    const frame = $('<div class="fieldline-wrap">').appendTo(result);
    const hasOrders = Object.keys(payload).some((name) => points.get(name)?.ordered);
    const columns = [
      { heading: node._('common.columns.point') },
      { heading: node._('common.columns.value'), width: '23%' },
      {
        heading: node._('common.columns.quality'),
        width: Object.values(quality).every((each) => each === 'good') ? '72px' : '22%',
      },
      { heading: '', width: hasOrders ? '62px' : '0' },
    ];
    new Table<string>(frame, columns, (name) => [
      span(inUserLanguage(points.get(name)?.title) || name).attr('title', name),
      `${valueText(payload[name])} ${units[name] ?? ''}`.trim(),
      quality[name] === 'good'
        ? span(node._('common.good'), 'fieldline-good')
        : span(quality[name] ?? '', 'fieldline-error'),
      points.get(name)?.ordered
        ? smallButton(node._('common.bytes'), () => void readOrders(name)).attr('title', node._('common.byteOrders'))
        : '',
    ]).show(Object.keys(payload));
    form.part('read-time').text(node._('common.readAt', { time: new Date().toLocaleTimeString() }));
    result[0]?.scrollIntoView({ block: 'nearest' });
  };

  const clear = (): void => void result.add(detail).add(form.part('read-time')).empty();
  const read = (): Promise<void> => {
    clear();
    return showIfCurrent((request) => ask<Values>('read', request), showValues);
  };

  button.on('click', () => void whileBusy(button, read));
  button.closest('form').on('change', '[id^=node-input-]', clear);
  form.onReport(() => {
    clear();
    form.part('read-now').toggle(form.report.actions !== undefined);
  });
}
