// The part of a server's form that makes its profile from the device nodes that the user ticks.
import type { Layout, Remark } from '../../../lib/loading/layout/report';
import type { Properties } from '../editor-api';
import type { DeviceForm } from './device-form';
import { chosenConfig, currentProperties, textOf } from './fields';
import { proposeLayout } from './proposed-layout';
import { RED } from './red';
import { explain, latestOnly } from './server';
import { Table } from './table';
import { debounced, mark, note, span, type Tone } from './widgets';
import { userLanguage } from './words';

const DEVICE_TYPES = ['modbus-device', 'electropribor-device', 'iec101-slave-poll', 'field-iec104-client'];
const SUBJECTS_SHOWN = 4;
const SUBJECTS_IN_HINT = 100;

/** In the order in which they are shown. */
const TONES: Record<Remark, Tone> = {
  anySource: 'warning',
  gone: 'warning',
  otherUnit: 'warning',
  counterLimit: 'warning',
  rounded: 'warning',
  noSuchType: 'warning',
  readOnRequest: 'warning',
  renamed: 'info',
  notChosen: 'info',
  deleted: 'info',
  fourRegisters: 'info',
  unitFromDevice: 'info',
  needsConfirmation: 'info',
  notPolled: 'info',
};

/** Parts of the editor's API that its published types lack. */
const { nodes, editor, history } = RED as unknown as {
  nodes: { getAllUpstreamNodes(node: object): Properties[]; workspace(id: unknown): Properties | undefined };
  editor: { editConfig(property: string, type: string, id: string, prefix: string, user: object): void };
  history: { peek(): { nodes?: unknown[]; node?: Properties } | undefined; pop(): void; push(event: object): void };
};

function labelOf(node: Properties): string {
  return RED.utils.getNodeLabel(node as never, textOf(node.type));
}

/** Those in a subflow are left out, unless the server is in it too: each instance has devices of its own. */
function deviceNodes(server: Properties): Properties[] {
  const found: Properties[] = [];
  RED.nodes.eachNode((each) => {
    const node = each as Properties;
    const isInFlow = node.z === server.z || Boolean(nodes.workspace(node.z));
    if (isInFlow && DEVICE_TYPES.includes(textOf(node.type))) found.push(node);
    return true;
  });
  const isAway = (node: Properties): number => Number(node.z !== server.z);
  return found.sort(
    (a, b) => isAway(a) - isAway(b) || labelOf(a).localeCompare(labelOf(b), undefined, { numeric: true }),
  );
}

export class LayoutMaker {
  private readonly server: Properties;
  private readonly devices: Properties[];
  private readonly wired: Set<Properties>;
  private readonly chosen: Set<Properties>;
  private layout: Layout | undefined;
  private isOpen = false;
  /** The profile nodes that there were when a new one was proposed. */
  private profilesBefore: Set<string> | undefined;
  /** The profiles that were added from this form. */
  private readonly added: string[] = [];
  private readonly ask = latestOnly<Layout>(
    'layout',
    (layout) => this.isAwaited && this.show(layout),
    (error) => this.isAwaited && this.showOnly(note('error', explain(this.form.node, error))),
  );
  private isAwaited = false;
  private readonly askSoon = debounced(() => this.askNow());

  constructor(private readonly form: DeviceForm) {
    this.server = form.node as unknown as Properties;
    this.devices = deviceNodes(this.server);
    this.wired = new Set(nodes.getAllUpstreamNodes(this.server));
    this.chosen = new Set(this.devices.filter((device) => this.wired.has(device)));
    const columns = [
      { heading: '', width: '28px' },
      { heading: this.words('device') },
      { heading: form.node._('common.profile') },
      { heading: '', width: '110px' },
    ];
    new Table<Properties>(form.part('layout-devices'), columns, (device) => this.cellsOf(device)).show(this.devices);
    form.part('layout-open').on('click', () => this.toggle(!this.isOpen));
    form.part('layout-use').on('click', () => this.openProfile());
    form.field('profile').on('change', () => {
      const id = textOf(chosenConfig(form.node, 'profile')?.id);
      if (id && this.profilesBefore?.has(id) === false) this.added.push(id);
      this.profilesBefore = undefined;
      this.refresh();
    });
  }

  /** For `oneditcancel`: takes back a new layout that nothing has come to use. */
  cancel(): void {
    for (const id of this.added.reverse()) {
      const isAbout = (event = history.peek()): boolean =>
        event?.node?.id === id || event?.nodes?.includes(id) === true;
      while (RED.nodes.node(id) && isAbout()) history.pop();
      const left = RED.nodes.node(id);
      if (!left) continue;
      // Something else was changed after it, so its own step is not the one to undo.
      RED.nodes.remove(id);
      history.push({ t: 'delete', nodes: [left], changes: {}, dirty: true });
    }
  }

  private words(key: string, values?: Record<string, string | number>): string {
    return this.form.node._(`common.layout.${key}`, values);
  }

  private cellsOf(device: Properties): (string | JQuery)[] {
    const label = labelOf(device);
    const tick = $('<input type="checkbox">').attr('aria-label', label).prop('checked', this.chosen.has(device));
    tick.on('change', () => {
      if (!this.chosen.delete(device)) this.chosen.add(device);
      this.refresh();
    });
    const profile = chosenConfig(device, 'profile');
    const flow = nodes.workspace(device.z);
    const place =
      device.z === this.server.z ? mark(this.words('notWired')) : span(textOf(flow?.label), 'fieldline-dim');
    return [tick, label, profile ? labelOf(profile) : '', this.wired.has(device) ? '' : place];
  }

  private toggle(isOpen: boolean): void {
    this.isOpen = isOpen;
    this.form.part('layout-open').toggleClass('selected', isOpen).attr('aria-expanded', String(isOpen));
    this.form.part('layout').toggle(isOpen);
    this.refresh();
  }

  /** The chosen profile, if a layout can be written into it: it is text, and no device is read by it. */
  private ownProfile(): Properties | undefined {
    const profile = chosenConfig(this.form.node, 'profile');
    const isDevices = ((profile?.users ?? []) as Properties[]).some(({ type }) => DEVICE_TYPES.includes(textOf(type)));
    return profile?.source === 'text' && !isDevices ? profile : undefined;
  }

  private refresh(): void {
    const hint = this.devices.length === 0 ? 'noDevices' : this.chosen.size === 0 ? 'choose' : undefined;
    this.isAwaited = false;
    this.showOnly(hint ? note('info', this.words(hint)) : $());
    this.askSoon();
  }

  private askNow(): void {
    if (!this.isOpen || this.chosen.size === 0) return;
    const propertiesOf = (node: Properties | undefined): Properties | undefined => node && currentProperties(node);
    const devices = this.devices
      .filter((device) => this.chosen.has(device))
      .map((device) => ({
        label: labelOf(device),
        node: propertiesOf(device),
        profile: propertiesOf(chosenConfig(device, 'profile')),
      }));
    this.isAwaited = true;
    this.ask({
      section: this.form.protocol,
      language: userLanguage(),
      devices,
      profile: propertiesOf(this.ownProfile()),
    });
  }

  private showOnly(notes: JQuery): void {
    this.layout = undefined;
    this.form.part('layout-use').prop('disabled', true);
    this.form.part('layout-summary').empty();
    this.form.part('layout-notes').empty().append(notes);
  }

  private show(layout: Layout): void {
    const { form } = this;
    const { added, kept, remarks } = layout;
    const isReplacing = chosenConfig(form.node, 'profile') && !this.ownProfile();
    this.showOnly(isReplacing ? note('warning', this.words('replaces')) : $());
    this.layout = layout;
    form.part('layout-use').prop('disabled', added + kept === 0);
    form.part('layout-summary').text(this.words(kept > 0 ? 'extended' : 'made', { added, kept }));
    for (const [remark, tone] of Object.entries(TONES) as [Remark, Tone][]) {
      const subjects = remarks[remark];
      if (!subjects) continue;
      const more = subjects.length - SUBJECTS_SHOWN;
      const shown = subjects.slice(0, SUBJECTS_SHOWN).join(', ') + (more > 0 ? ` ${this.words('more', { more })}` : '');
      const list = span(shown, 'fieldline-dim').attr('title', subjects.slice(0, SUBJECTS_IN_HINT).join('\n'));
      form.part('layout-notes').append(note(tone, this.words(`remarks.${remark}`), list));
    }
  }

  private openProfile(): void {
    if (!this.layout) return;
    const own = this.ownProfile();
    if (!own) {
      const before = (this.profilesBefore = new Set());
      RED.nodes.eachConfig((config) => Boolean(before.add(textOf((config as Properties).id))));
    }
    proposeLayout(this.layout.text);
    this.toggle(false);
    editor.editConfig('profile', 'device-profile', textOf(own?.id) || '_ADD_', 'node-input', this.server);
  }
}
