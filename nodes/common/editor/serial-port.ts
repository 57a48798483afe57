// What the forms of a connection and a listener share: a choice of transports, and the serial port's rows.
import { wholeNumber } from './device';
import { requiredWhen, showProperties, showRowsFor } from './fields';
import { ask, explain } from './server';
import { addStyle } from './style';
import { type Choice, note, offerChoices } from './widgets';
import type { Translator } from './words';

const BAUD_RATES = [1200, 2400, 4800, 9600, 14_400, 19_200, 38_400, 57_600, 115_200];

export type SerialProperties = Record<'path' | 'baudRate' | 'dataBits' | 'parity' | 'stopBits', string>;

export const serialDefaults = {
  path: { value: '', validate: requiredWhen('transport', 'serial') },
  baudRate: { value: '9600', validate: wholeNumber(50, 12_000_000) },
  dataBits: { value: '8' },
  parity: { value: 'none' },
  stopBits: { value: '1' },
};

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

/** For `oneditprepare`. */
export function prepareTransport(node: Translator): void {
  addStyle();
  showProperties(node);
  showRowsFor($('#node-config-input-transport'));
  offerChoices($('#node-config-input-path'), $('#fieldline-ports'), () => serialPorts(node));
  offerChoices($('#node-config-input-baudRate'), $('#fieldline-rates'), () =>
    BAUD_RATES.map((rate) => ({ value: String(rate) })),
  );
}
