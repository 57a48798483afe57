// The button of a server's form that saves its signal list.
import type { SignalListFile } from '../editor-api';
import type { DeviceForm } from './device-form';
import { ask, explain } from './server';
import { note, whileBusy } from './widgets';
import { userLanguage } from './words';

const KEEP_FILE_MS = 60_000;

function save({ name, csv }: SignalListFile): void {
  const href = URL.createObjectURL(new Blob([csv], { type: 'text/csv;charset=utf-8' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  window.setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}

export function offerSignalList(form: DeviceForm): void {
  const button = form.part('signal-list');
  const notes = form.part('signal-list-notes');
  const download = async (): Promise<void> => {
    const { node, profile } = form.request();
    // The spreadsheet on this computer is likely to write numbers as its browser does.
    const decimalComma = (0.5).toLocaleString().includes(',');
    notes.empty();
    try {
      save(await ask('signal-list', { section: form.protocol, language: userLanguage(), decimalComma, node, profile }));
    } catch (error) {
      notes.append(note('error', explain(form.node, error)));
    }
  };
  button.on('click', () => void whileBusy(button, download));
  form.field('profile').on('change', () => {
    notes.empty();
    button.prop('disabled', !form.request().profile);
  });
}
