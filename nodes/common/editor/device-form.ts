import type { DeviceReport, DeviceRequest, PointRow, Properties } from '../editor-api';
import { leaveDeviceAtHand } from './device-at-hand';
import { chosenConfig, currentProperties } from './fields';
import { explain, latestOnly } from './server';
import { note } from './widgets';
import { faultText, type Translator } from './words';

/** The open form of a device node, and what the server says of it and of the profile chosen in it. */
export class DeviceForm {
  report: DeviceReport = { faults: [] };
  /** Replaces the node's properties in what is asked of the server, such as one unit for a list. */
  readonly chosen: Properties = {};
  /** Settings that the connection takes when Done is pressed. Reads and scans use them already. */
  lineChanges: Properties | undefined;
  private readonly listeners: (() => void)[] = [];
  // Node-RED takes this form out of the page while a config node's is open above it, so parts are found from here.
  readonly root = $('#dialog-form');

  constructor(
    readonly node: Translator,
    readonly protocol = '',
    private readonly usualModel?: string,
  ) {
    const notes = this.part('profile-notes');
    const describe = latestOnly<DeviceReport>(
      'device',
      (report) => {
        this.report = report;
        notes.empty().append(this.problems());
        for (const listener of this.listeners) listener();
      },
      (error) => notes.empty().append(note('error', explain(node, error))),
    );
    const refresh = (): void => {
      const { node: properties, profile } = this.request();
      describe({ node: { type: properties.type }, profile });
    };
    // Node-RED fires this once the form is ready, and after the chosen profile was edited.
    if (this.field('profile').on('change', refresh).length === 0) refresh();
    // Before Node-RED's own handler opens a config node's form.
    this.root[0]?.addEventListener('click', () => leaveDeviceAtHand(this.request()), { capture: true });
    // jQuery UI fires this as the closing form is taken apart.
    this.root.on('remove', () => leaveDeviceAtHand(undefined));
  }

  get points(): PointRow[] {
    return this.report.profile?.points[this.protocol] ?? [];
  }

  part(name: string): JQuery {
    return this.root.find(`#fieldline-${name}`);
  }

  field(property: string): JQuery {
    return this.root.find(`#node-input-${property}`);
  }

  /** Hides the row of a field that is of no use, unless something is in it. */
  offerField(property: string, isOfUse: boolean): void {
    const field = this.field(property);
    field.closest('.form-row').toggle(isOfUse || field.val() !== '');
  }

  onReport(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** The node and its config nodes, as they are now. */
  request(): DeviceRequest {
    const [connection, profile] = ['connection', 'profile'].map((name) => {
      const config = chosenConfig(this.node, name);
      return config && currentProperties(config);
    });
    const usual = this.usualModel === undefined ? undefined : { model: this.usualModel };
    const chosen = Object.entries(this.chosen).filter(([, value]) => value !== undefined);
    return {
      node: { ...currentProperties(this.node), ...Object.fromEntries(chosen) },
      connection: connection && { ...connection, ...this.lineChanges },
      profile: profile ?? usual,
    };
  }

  private problems(): JQuery[] {
    const { node, report, protocol } = this;
    const [fault] = report.faults;
    if (report.withheld) return [note('info', node._(`common.failures.${report.withheld}`))];
    if (fault) return [note('error', `${node._('common.faultyProfile')} ${faultText(node, fault)}`)];
    return report.profile && !report.profile.points[protocol] ? [note('error', node._('common.otherProtocol'))] : [];
  }
}
