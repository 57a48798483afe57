import type { Properties } from '../editor-api';
import { SAVING } from './device';
import type { DeviceForm } from './device-form';
import { chosenConfig, isEnvReference, textOf } from './fields';
import { RED } from './red';
import { note, smallButton } from './widgets';

const USUAL: Properties = { baudRate: 9600, dataBits: 8, parity: 'none', stopBits: 1 };

/** As engineers write it: 9600 8N1. */
function shorthand({ baudRate, dataBits, parity, stopBits }: Properties): string {
  return `${Number(baudRate)} ${textOf(dataBits)}${textOf(parity).charAt(0).toUpperCase()}${textOf(stopBits)}`;
}

/** Changes a config node as its own form would, so that Undo and Deploy know of it. */
function change(config: Properties, values: Properties): void {
  const changes = Object.fromEntries(Object.keys(values).map((name) => [name, config[name]]));
  RED.history.push({ t: 'edit', node: config, changes, changed: config.changed, dirty: RED.nodes.dirty() } as never);
  for (const [name, value] of Object.entries(values)) config[name] = textOf(value);
  config.changed = true;
  RED.editor.validateNode(config);
  RED.nodes.dirty(true);
  RED.events.emit('nodes:change', config);
}

/** Tells the model's factory line settings, and offers them to a serial connection that has others. */
export function prepareLineDefaults(form: DeviceForm, fixedLine?: Properties): void {
  const { node } = form;
  const show = (): void => {
    const place = form.part('line-notes').empty();
    const line = fixedLine ?? form.report.profile?.line;
    if (!line) return;
    const connection = chosenConfig(node, 'connection');
    const now = Object.fromEntries(Object.keys(USUAL).map((key) => [key, textOf(connection?.[key]) || USUAL[key]]));
    const factory = shorthand({ ...now, ...line });
    if (!connection) return void place.append(note('info', node._('common.lineFactory', { factory })));
    const isSerial = (textOf(connection.transport) || 'serial') === 'serial';
    if (!isSerial || Object.values(now).some(isEnvReference) || shorthand(now) === factory) return;
    const isShared = (connection.users as unknown[]).some((user) => user !== node);
    const text = node._('common.lineDiffers', { factory, now: shorthand(now) });
    const adopt = smallButton(node._('common.use', { value: factory }), () => {
      form.lineChanges = line;
      show();
    });
    if (form.lineChanges) {
      const undo = smallButton(node._('common.undo'), forget);
      return void place.append(note('info', node._('common.lineOnDone', { factory }), undo));
    }
    place.append(note('warning', isShared ? `${text} ${node._('common.lineShared')}` : text, adopt));
  };
  const forget = (): void => {
    form.lineChanges = undefined;
    show();
  };
  form.field('connection').on('change', forget);
  form.onReport(() => {
    const line = fixedLine ?? form.report.profile?.line;
    if (JSON.stringify(line) === JSON.stringify(form.lineChanges)) show();
    else forget();
  });
  form.root.on(SAVING, () => {
    const connection = chosenConfig(node, 'connection');
    if (connection && form.lineChanges) change(connection, form.lineChanges);
  });
}
