import type { ScanStep } from '../../common/editor-api';
import type { DeviceForm } from '../../common/editor/device-form';
import { explain, follow } from '../../common/editor/server';
import { Table } from '../../common/editor/table';
import { note, smallButton, span, type Tone } from '../../common/editor/widgets';
import { modelName } from '../../common/editor/words';
import { chooseProfile, hasProfileOf } from './found-profile';
import { takeUnit } from './units';

const OUTDATED = 'outdated';

/** Looks for the units on the chosen connection, and lets the user take one. */
export function prepareScan(form: DeviceForm): void {
  const { node } = form;
  const panel = form.part('scan');
  const progress = form.part('scan-progress');
  const notes = form.part('scan-notes');
  const mismatch = form.part('scan-mismatch');
  const say = (tone: Tone, text: string): void => void notes.empty().append(note(tone, text));
  const garbageNote = (heard: string): JQuery =>
    note('warning', node._('modbus-device.scanGarbage'), span(heard, 'fieldline-dim'));
  let running: AbortController | undefined;

  const modelText = ({ model, settings = {} }: ScanStep): string => {
    if (!model) return node._('modbus-device.unknownModel');
    return [modelName(model), ...Object.entries(settings).map((each) => each.join(': '))].join(', ');
  };
  const take = (step: ScanStep): void => {
    const { unitId, model, settings = {} } = step;
    if (!takeUnit(form, unitId)) running?.abort();
    mismatch.empty();
    if (!model) return;
    if (form.field('profile').val() === '_ADD_') return chooseProfile(form, model, settings);
    if (hasProfileOf(form, model, settings)) return;
    const adopt = smallButton(node._('modbus-device.takeProfile'), () => chooseProfile(form, model, settings));
    mismatch.append(note('warning', node._('modbus-device.otherModel', { unitId }), span(modelText(step)), adopt));
  };
  const table = new Table<ScanStep>(
    form.part('scan-found').addClass('fieldline-wrap'),
    [
      { heading: node._('modbus-device.unitId'), width: '60px' },
      { heading: node._('modbus-device.model') },
      { heading: '', width: '80px' },
    ],
    (step) => [String(step.unitId), modelText(step), smallButton(node._('modbus-device.take'), () => take(step))],
  );

  const clear = (): void => {
    form.part('scan-found').hide();
    notes.add(mismatch).empty();
  };
  const lineNow = (): string => JSON.stringify([form.request().connection, form.field('framing').val()]);
  let scanned = '';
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
    clear();
    scanned = lineNow();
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
    if (signal.reason === OUTDATED) return;
    if (signal.aborted) say('info', node._('modbus-device.scanStopped'));
    else if (found.length > 0) say('good', node._('modbus-device.scanDone', { found: found.length }));
    else if (garbage) notes.empty();
    else say('warning', node._('modbus-device.scanEmpty'));
    if (garbage) notes.append(garbageNote(garbage));
  };

  // What was found on one line says nothing of another.
  form
    .field('connection')
    .add(form.field('framing'))
    .on('change', () => {
      if (lineNow() === scanned) return;
      running?.abort(OUTDATED);
      clear();
    });
  form.field('profile').on('change', () => mismatch.empty());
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
