import type { Fault, ProfileReport, Properties } from '../../common/editor-api';
import { currentProperties, isEnvReference, showRowsFor, textOf } from '../../common/editor/fields';
import { ask, explain, latestOnly } from '../../common/editor/server';
import { askFirst, debounced, note, type Tone } from '../../common/editor/widgets';
import { faultText, type Translator } from '../../common/editor/words';
import { withFieldName } from './assumptions';
import { MapImport } from './map-import';
import { ModelList } from './models';
import { OwnProfile, type View } from './own-profile';
import { SettingsFields } from './settings';

const PROTOCOL_NAMES: Record<string, string> = { modbus: 'Modbus', iec101: 'IEC 101', electropribor: 'Electropribor' };

/** The open form of a device-profile. Each change is checked by the server's own loader. */
export class ProfileForm {
  private readonly source = $('#node-config-input-source');
  private readonly model = $('#node-config-input-model');
  private readonly notes = $('#fieldline-check');
  private readonly checkSoon = debounced(() => this.check());
  readonly own: OwnProfile;
  private readonly settings: SettingsFields;
  private readonly map: MapImport;
  private viewToOpen: View | undefined;
  private readonly inspect = latestOnly<ProfileReport>(
    'profile',
    (report) => this.show(report),
    (error) => this.fail(error),
  );

  constructor(private readonly node: Translator & Record<'source' | 'model' | 'settings', unknown>) {
    const { source, model } = this;
    this.settings = new SettingsFields(node, $('#fieldline-settings'), node.settings, () => {
      this.own.readAnew();
      this.checkSoon();
    });
    this.own = new OwnProfile(node, () => this.properties(), this.checkSoon);
    this.map = new MapImport(node, (yaml) => {
      this.settings.replace({});
      this.edit(yaml);
    });
    let shownSource = source.val();
    source.on('change', () => {
      // Once a map is given, even Done replaces the text, and then it is too late to ask.
      if (source.val() === 'map' && shownSource !== 'map') {
        source.val(shownSource ?? '');
        this.beforeReplacing('replaceByMap', () => source.val((shownSource = 'map')).trigger('change'));
      }
      shownSource = source.val();
    });
    showRowsFor(source);
    source.on('change', () => {
      if (source.val() !== 'text' && !isEnvReference(source.val())) this.own.hide();
      else {
        if (source.val() !== node.source) this.own.begin();
        this.own.show(this.viewToOpen);
        this.viewToOpen = undefined;
      }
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
    $('#fieldline-copy').on('click', () =>
      this.beforeReplacing('replaceByCopy', () => void this.copyModel().catch((error) => this.fail(error))),
    );
    new ModelList(node, model).load().catch((error) => this.fail(error));
  }

  save(): void {
    if (this.source.val() === 'text') this.own.finish();
    if (this.source.val() === 'map') {
      const { result } = this.map;
      if (result) {
        this.own.replace(result.text);
        this.settings.replace(result.settings);
      }
      this.source.val(result ? 'text' : textOf(this.node.source) || 'builtin');
    }
    if (this.settings.touched) this.node.settings = this.settings.value;
  }

  private beforeReplacing(question: string, go: () => void): void {
    const words = (key: string): string => this.node._(`device-profile.${key}`);
    if (this.own.isBlank) go();
    else askFirst(words(question), words('replace'), words('keep'), go);
  }

  private edit(text: string, view?: View): void {
    this.own.replace(text);
    this.viewToOpen = view;
    this.source.val('text').trigger('change');
  }

  private async copyModel(): Promise<void> {
    // Most of a built-in model is in fields that the table has no columns for.
    this.edit((await ask<{ text: string }>('model-text', { model: this.model.val() })).text, 'text');
  }

  private properties(): Properties {
    return { ...currentProperties(this.node), settings: this.settings.value };
  }

  private check(): void {
    if (this.source.val() !== 'map') this.inspect(this.properties());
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
    this.own.showFaults(faults, profile?.warnings ?? []);
    if (this.source.val() === 'text' && this.own.isBlank && profile) return;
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
    const shown = note(tone, faultText(this.node, withFieldName(this.node, fault)));
    if (line === undefined || this.source.val() !== 'text') return shown;
    return shown.css('cursor', 'pointer').on('click', () => this.own.goTo(fault));
  }
}
