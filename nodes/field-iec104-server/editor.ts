import { wholeNumber } from '../common/editor/device';
import { textOf } from '../common/editor/fields';
import { link104Defaults, type Link104Properties, renameWindowsOf } from '../common/editor/iec104-link';
import { RED } from '../common/editor/red';
import {
  prepareServing,
  saveServing,
  serverNode,
  servingDefaults,
  type ServingProperties,
} from '../common/editor/serving';

interface Properties extends ServingProperties, Link104Properties {
  commonAddress: string;
  deadband: string | number | object;
  eventLimit: string;
  selectTimeout: string;
  commandMaxAge: string;
}

const DURATION = { value: '', validate: wholeNumber(1, 2 ** 31 - 1) };

function deadbandText({ deadband }: Properties): string {
  return typeof deadband === 'object' && deadband !== null ? JSON.stringify(deadband) : textOf(deadband);
}

renameWindowsOf('field-iec104-server');

RED.nodes.registerType<Properties>('field-iec104-server', {
  ...serverNode('field-iec104-server'),
  paletteLabel: 'IEC 104 server',
  defaults: {
    ...servingDefaults,
    commonAddress: { value: '1', validate: wholeNumber(1, 65_534) },
    deadband: { value: '' },
    eventLimit: { value: '', validate: wholeNumber(1, 1_000_000) },
    selectTimeout: DURATION,
    commandMaxAge: DURATION,
    ...link104Defaults,
  },
  label() {
    return this.name || `${this._('field-iec104-server.label')} (${textOf(this.commonAddress) || 1})`;
  },
  oneditprepare() {
    $('#node-input-writes option[value="accept"]').remove();
    prepareServing(this, 'iec101').part('deadband').val(deadbandText(this));
  },
  oneditsave() {
    const deadband = textOf($('#fieldline-deadband').val());
    if (deadband !== deadbandText(this)) this.deadband = deadband;
    saveServing(this);
  },
});
