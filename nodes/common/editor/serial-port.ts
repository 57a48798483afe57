// The serial port's rows of a config node's form.
import { ask, explain } from './server';
import { type Choice, note, offerChoices } from './widgets';
import type { Translator } from './words';

const BAUD_RATES = [1200, 2400, 4800, 9600, 14_400, 19_200, 38_400, 57_600, 115_200];

async function serialPorts(node: Translator): Promise<Choice[]> {
  const notes = $('#fieldline-port-notes').empty();
  try {
    const ports = await ask<{ path: string; detail?: string }[]>('serial-ports');
    if (ports.length === 0) notes.append(note('info', node._('common.serial.noPorts')));
    return ports.map(({ path, detail }) => ({ value: path, detail }));
  } catch (error) {
    notes.append(note('error', explain(node, error)));
    return [];
  }
}

export function offerSerialChoices(node: Translator): void {
  offerChoices($('#node-config-input-path'), $('#fieldline-ports'), () => serialPorts(node));
  offerChoices($('#node-config-input-baudRate'), $('#fieldline-rates'), () =>
    BAUD_RATES.map((rate) => ({ value: String(rate) })),
  );
}
