import { deviceNode, wholeNumber } from '../common/editor/device';
import { prepareStation, stationDefaults, type StationProperties } from '../common/editor/iec-station';
import { savePolling } from '../common/editor/polling';
import { RED } from '../common/editor/red';

interface Properties extends StationProperties {
  commonAddress: string;
  /** The standard's k and w. The editor drops properties whose names have one letter. */
  sendWindow: string;
  ackWindow: string;
  t1: string;
  t2: string;
  t3: string;
}

const WINDOW = { value: '', validate: wholeNumber(1, 32_767) };

type Imported = Record<string, unknown> | null | undefined;

// The editor drops `k` and `w` as it takes a flow in, and has no hook before that. So they are renamed on their way.
const nodes = RED.nodes as unknown as { import(flow: Imported | Imported[], ...rest: unknown[]): unknown };
const importFlow = nodes.import.bind(nodes);
nodes.import = (flow, ...rest) => {
  for (const node of [flow].flat()) {
    if (node?.type !== 'field-iec104-client') continue;
    if (node.k !== undefined) node.sendWindow ||= node.k;
    // Beside a height, `w` is the node's width in the editor.
    if (node.w !== undefined && node.h === undefined) node.ackWindow ||= node.w;
  }
  return importFlow(flow, ...rest);
};

RED.nodes.registerType<Properties, { password: string }>('field-iec104-client', {
  ...deviceNode('field-iec104-client'),
  paletteLabel: 'IEC 104 client',
  defaults: {
    ...stationDefaults,
    commonAddress: { value: '1', validate: wholeNumber(0, 65_535) },
    sendWindow: WINDOW,
    ackWindow: WINDOW,
    t1: { value: '', validate: wholeNumber(1, 255_000) },
    t2: { value: '', validate: wholeNumber(1, 255_000) },
    t3: { value: '', validate: wholeNumber(1, 172_800_000) },
  },
  credentials: { password: { type: 'password' } },
  label() {
    return this.name || `IEC 104 ${this.commonAddress === '' ? 1 : (this.commonAddress ?? 1)}`;
  },
  oneditprepare() {
    const form = prepareStation(this);
    // TCP does the repeating, and there are no serial settings to speak of.
    form.field('retries').prev('label').addBack().hide();
    form.part('line-notes').hide();
    form.field('interval').next('span').text(this._('field-iec104-client.intervalHint')).removeAttr('data-i18n');
  },
  oneditsave() {
    savePolling(this);
  },
});
