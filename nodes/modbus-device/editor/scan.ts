import type { Properties, ScanStep } from '../../common/editor-api';
import type { DeviceForm } from '../../common/editor/device-form';
import { RED } from '../../common/editor/red';
import { explain, follow } from '../../common/editor/server';
import { Table } from '../../common/editor/table';
import { note, smallButton, span, type Tone } from '../../common/editor/widgets';
import { modelName } from '../../common/editor/words';
import { takeUnit } from './units';

/** The id of a profile node for a built-in model, which is added if the flows have none. */
function profileFor(model: string): string {
  let id: string | undefined;
  RED.nodes.eachConfig((each) => {
    const config = each as Properties;
    const isBuiltin = config.type === 'device-profile' && (config.source || 'builtin') === 'builtin';
    if (isBuiltin && config.model === model && !config.z && !config.d) id ??= config.id as string;
    return true;
  });
  if (id) return id;
  id = RED.nodes.id();
  const wasDirty = RED.nodes.dirty();
  const added = { id, type: 'device-profile', name: '', source: 'builtin', model, text: '', path: '', settings: {} };
  RED.nodes.import([added], { markChanged: true } as never);
  RED.history.push({ t: 'add', nodes: [id], dirty: wasDirty } as never);
  RED.nodes.dirty(true);
  return id;
}

/** Looks for the units on the chosen connection, and lets the user take one. */
export function prepareScan(form: DeviceForm): void {
  const { node } = form;
  const panel = form.part('scan');
  const progress = form.part('scan-progress');
  const notes = form.part('scan-notes');
  const say = (tone: Tone, text: string): void => void notes.empty().append(note(tone, text));
  const garbageNote = (heard: string): JQuery =>
    note('warning', node._('modbus-device.scanGarbage'), span(heard, 'fieldline-dim'));
  let running: AbortController | undefined;

  const take = ({ unitId, model }: ScanStep): void => {
    if (!takeUnit(form, unitId)) running?.abort();
    const profile = form.field('profile');
    if (!model || profile.val() !== '_ADD_') return;
    const id = profileFor(model.id);
    if (profile.val(id).val() === null) profile.prepend($('<option>').val(id).text(model.id)).val(id);
    profile.trigger('change');
  };
  const table = new Table<ScanStep>(
    form.part('scan-found'),
    [
      { heading: node._('modbus-device.unitId'), width: '60px' },
      { heading: node._('modbus-device.model') },
      { heading: '', width: '80px' },
    ],
    (step) => [
      String(step.unitId),
      step.model ? modelName(step.model) : node._('modbus-device.unknownModel'),
      smallButton(node._('modbus-device.take'), () => take(step)),
    ],
  );

  const showRunning = (isRunning: boolean): void => {
    form.part('scan-start').toggle(!isRunning);
    form.part('scan-stop').add(progress.parent()).toggle(isRunning);
  };
  const scan = async (): Promise<void> => {
    const [from, to, timeout] = ['from', 'to', 'timeout'].map((name) => form.part(`scan-${name}`).val());
    const found: ScanStep[] = [];
    let garbage: string | undefined;
    const { signal } = (running = new AbortController());
    showRunning(true);
    form.part('scan-found').hide();
    notes.empty();
    progress.attr({ value: 0, max: Number(to) - Number(from) + 1 });
    await follow<ScanStep>('scan', { ...form.request(), from, to, timeout }, signal, (step) => {
      progress.attr('value', step.unitId - Number(from) + 1);
      say('info', node._('modbus-device.scanning', { unitId: step.unitId }));
      garbage ??= step.garbage;
      if (garbage) notes.append(garbageNote(garbage));
      if (!step.found) return;
      found.push(step);
      table.show(found);
      form.part('scan-found').show();
    });
    if (signal.aborted) say('info', node._('modbus-device.scanStopped'));
    else if (found.length > 0) say('good', node._('modbus-device.scanDone', { found: found.length }));
    else if (garbage) notes.empty();
    else say('warning', node._('modbus-device.scanEmpty'));
    if (garbage) notes.append(garbageNote(garbage));
  };

  form.part('scan-toggle').on('click', ({ currentTarget }) => {
    $(currentTarget).toggleClass('selected');
    panel.toggle();
  });
  form.part('scan-start').on('click', () => {
    void scan()
      .catch((error) => say('error', explain(node, error)))
      .finally(() => showRunning(false));
  });
  form.part('scan-stop').on('click', () => running?.abort());
  // jQuery UI fires this as the closing form is taken apart.
  panel.on('remove', () => running?.abort());
}
