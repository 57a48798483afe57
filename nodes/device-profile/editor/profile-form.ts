import type { Fault, ProfileReport } from '../../common/editor-api';
import { currentProperties, showRowsFor, textOf } from '../../common/editor/fields';
import { ask, explain, latestOnly } from '../../common/editor/server';
import { debounced, note, type Tone } from '../../common/editor/widgets';
import { faultText, type Translator } from '../../common/editor/words';
import { MapImport } from './map-import';
import { ModelList } from './models';
import { ProfileText } from './profile-text';
import { SettingsFields } from './settings';

const PROTOCOL_NAMES: Record<string, string> = { modbus: 'Modbus', iec101: 'IEC 101', electropribor: 'Electropribor' };

/** The open form of a device-profile. Each change is checked by the server's own loader. */
export class ProfileForm {
  private readonly source = $('#node-config-input-source');
  private readonly model = $('#node-config-input-model');
  private readonly notes = $('#fieldline-check');
  private readonly checkSoon = debounced(() => this.check());
  readonly text = new ProfileText(this.checkSoon);
  private readonly settings: SettingsFields;
  private readonly map: MapImport;
  private readonly inspect = latestOnly<ProfileReport>(
    'profile',
    (report) => this.show(report),
    (error) => this.fail(error),
  );

  constructor(private readonly node: Translator & Record<'source' | 'model' | 'settings', unknown>) {
    const { source, model } = this;
    this.settings = new SettingsFields(node, $('#fieldline-settings'), node.settings, this.checkSoon);
    this.map = new MapImport(node, (yaml) => {
      this.settings.replace({});
      this.editAsText(yaml);
    });
    showRowsFor(source);
    source.on('change', () => {
      if (source.val() === 'text') this.text.show(node.source !== 'text');
      this.check();
    });
    let shownModel = model.val();
    model.on('change', () => {
      $('#fieldline-copy').prop('disabled', !model.val());
      if (model.val() === shownModel) return;
      shownModel = model.val();
      // One model's ratios and channel counts mean nothing for another.
      this.settings.replace(shownModel === node.model ? node.settings : {});
      this.check();
    });
    $('#node-config-input-path').on('input', this.checkSoon);
    $('#fieldline-copy').on('click', () => void this.copyModel().catch((error) => this.fail(error)));
    new ModelList(node, model).load().catch((error) => this.fail(error));
  }

  save(): void {
    if (this.source.val() === 'map') {
      const { result } = this.map;
      if (result) {
        this.text.set(result.text);
        this.settings.replace(result.settings);
      }
      this.source.val(result ? 'text' : textOf(this.node.source) || 'builtin');
    }
    if (this.settings.touched) this.node.settings = this.settings.value;
  }

  private editAsText(text: string): void {
    this.text.set(text);
    this.source.val('text').trigger('change');
  }

  private async copyModel(): Promise<void> {
    this.editAsText((await ask<{ text: string }>('model-text', { model: this.model.val() })).text);
  }

  private check(): void {
    const properties = currentProperties(this.node);
    if (properties.source !== 'map') this.inspect({ ...properties, settings: this.settings.value });
  }

  private fail(error: unknown): void {
    this.notes.empty().append(note('error', explain(this.node, error)));
  }

  private show(report: ProfileReport): void {
    const { node, notes } = this;
    const { profile, faults, withheld } = report;
    notes.empty();
    if (this.source.val() === 'builtin' && !this.model.val()) return this.settings.show({ faults: [], settings: {} });
    this.settings.show(report);
    if (withheld)
      notes.append(note(withheld === 'deployFirst' ? 'info' : 'error', node._(`common.failures.${withheld}`)));
    notes.append(faults.map((fault) => this.faultNote(fault)));
    if (!profile) return;
    notes.append(profile.warnings.map((warning) => this.faultNote(warning, 'warning')));
    const counts = Object.entries(profile.points).map(
      ([name, { length }]) => `${length} (${PROTOCOL_NAMES[name] ?? name})`,
    );
    notes.append(note('good', node._('device-profile.valid', { counts: counts.join(', ') })));
  }

  private faultNote(fault: Fault, tone: Tone = 'error'): JQuery {
    const { line } = fault;
    if (this.source.val() === 'builtin') return note(tone, fault.message);
    const shown = note(tone, faultText(this.node, fault));
    if (line === undefined || this.source.val() !== 'text') return shown;
    return shown.css('cursor', 'pointer').on('click', () => this.text.goTo(line));
  }
}
