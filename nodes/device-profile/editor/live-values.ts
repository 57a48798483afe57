import type { ByteOrders, LiveAnswer, Properties } from '../../common/editor-api';
import { deviceAtHand } from '../../common/editor/device-at-hand';
import { currentProperties, textOf } from '../../common/editor/fields';
import type { Cell } from '../../common/editor/point-table/cells';
import type { PointTable } from '../../common/editor/point-table/point-table';
import type { Row } from '../../common/editor/point-table/rows';
import { RED } from '../../common/editor/red';
import { ask, explain } from '../../common/editor/server';
import { note, span } from '../../common/editor/widgets';
import { type Translator, valueText } from '../../common/editor/words';

const PERIOD_MS = 1500;
const AFTER_CHANGE_MS = 150;

/** Of a repeated point, the first copy's. */
function nameOf({ name, fields: { repeat } }: Row): string {
  if (!repeat) return name;
  const { from } = repeat as { from?: unknown };
  return (name.includes('$n') ? name : `${name}$n`).replaceAll('$n', textOf(from) || '1');
}

/** Reads the rows in view again and again, from a device that the user picks. One request is out at a time. */
export class LiveValues {
  private readonly connections = $('#fieldline-live-connection');
  private readonly unit = $('#fieldline-live-unit');
  private readonly notes = $('#fieldline-live-notes');
  /** The node that lends its framing and timeouts, and its connection with any changes that are not yet saved. */
  private readonly device: { node: Properties; connection?: Properties };
  private answer: LiveAnswer | undefined;
  /** Counts the changes that make an answer void. */
  private revision = 0;
  private isShown = false;
  /** The request that is out. It is outdated once other rows are in view, and then the next follows at once. */
  private reading: 'none' | 'current' | 'outdated' = 'none';
  private timer: number | undefined;

  constructor(
    private readonly node: Translator & { users?: unknown },
    private readonly table: () => PointTable,
    private readonly profile: () => Properties,
  ) {
    this.device = this.findDevice();
    RED.nodes.eachConfig((each) => {
      const { type, id } = each as Properties;
      if (type === 'field-connection')
        this.connections.append(new Option(RED.utils.getNodeLabel(each as never, textOf(id)), textOf(id)));
      return true;
    });
    this.connections.val(textOf(this.device.connection?.id));
    // Of a list of units, the first.
    this.unit.val(/^\$.*|0x[\da-f]+|\d+/i.exec(textOf(this.device.node.unitId).trim())?.[0] ?? '1');
    this.connections.add(this.unit).on('change', () => this.forget());
    // jQuery UI fires this as the closing form is taken apart.
    this.unit.on('remove', () => this.stop());
  }

  start(): void {
    this.isShown = true;
    this.forget();
  }

  stop(): void {
    this.isShown = false;
    window.clearTimeout(this.timer);
  }

  /** The profile or the device has changed, so what was read may now mean something else. */
  forget(): void {
    this.revision++;
    this.show(undefined);
    this.readSoon();
  }

  readSoon(): void {
    if (this.reading === 'none') this.readIn(AFTER_CHANGE_MS);
    else this.reading = 'outdated';
  }

  /** A faulty profile fails every read, and the form lists its faults already. */
  showFailures(isWanted: boolean): void {
    this.notes.toggle(isWanted);
  }

  ordersOf(row: Row): ByteOrders | undefined {
    return this.answer?.orders?.point === nameOf(row) ? this.answer.orders : undefined;
  }

  cell(row: Row): Cell {
    const element = $('<span>');
    return {
      element,
      update: () => {
        const name = nameOf(row);
        const { payload = {}, quality = {}, units = {} } = this.answer ?? {};
        element.empty();
        if (row.point && Object.hasOwn(quality, name)) {
          const value = `${valueText(payload[name])} ${units[name] ?? ''}`.trim();
          const doubt = quality[name] === 'good' ? '' : textOf(quality[name]);
          element.append(payload[name] === null ? [] : span(value), doubt ? span(` ${doubt}`, 'fieldline-error') : []);
        }
        element.attr('title', element.text());
      },
    };
  }

  private findDevice(): LiveValues['device'] {
    const atHand = deviceAtHand();
    if (atHand?.node.type === 'modbus-device') return atHand;
    const users = (this.node.users ?? []) as Properties[];
    const user = users.find(({ type, d }) => type === 'modbus-device' && !d);
    const connection = RED.nodes.node(textOf(user?.connection));
    if (!user || !connection) return { node: { type: 'modbus-device' } };
    return { node: currentProperties(user), connection: currentProperties(connection) };
  }

  private readIn(ms: number): void {
    window.clearTimeout(this.timer);
    if (this.isShown) this.timer = window.setTimeout(() => void this.read(), ms);
  }

  private request(): object | undefined {
    const id = textOf(this.connections.val());
    const config = RED.nodes.node(id);
    const { rowsInView, current } = this.table();
    const points = rowsInView.filter(({ point }) => point).map(nameOf);
    if (!config || points.length === 0) return undefined;
    const isOwn = id === this.device.connection?.id;
    return {
      node: { ...(isOwn ? this.device.node : { type: 'modbus-device' }), unitId: this.unit.val(), points: [] },
      connection: isOwn ? this.device.connection : currentProperties(config),
      profile: this.profile(),
      points,
      ordersOf: current?.point && nameOf(current),
    };
  }

  private async read(): Promise<void> {
    const request = this.request();
    if (!request) return;
    const { revision } = this;
    this.reading = 'current';
    try {
      const answer = await ask<LiveAnswer>('live-values', request);
      if (revision === this.revision) this.show(answer);
    } catch (error) {
      if (revision === this.revision) this.show(undefined, explain(this.node, error));
    }
    this.readIn(this.reading === 'current' ? PERIOD_MS : 0);
    this.reading = 'none';
  }

  private show(answer: LiveAnswer | undefined, failure?: string): void {
    this.answer = answer;
    this.notes.empty().append(failure ? note('error', failure) : []);
    // On a small screen the note is out of view.
    this.connections.toggleClass('input-error', failure !== undefined).attr('title', failure ?? '');
    this.table().update();
  }
}
