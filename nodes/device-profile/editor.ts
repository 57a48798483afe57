import type { EditorNodeProperties } from 'node-red';
import { keepUntouched, requiredWhen, showProperties, withReason } from '../common/editor/fields';
import { checkFilesAfterDeploy, checkProfile } from '../common/editor/profile-checks';
import { takeProposedLayout } from '../common/editor/proposed-layout';
import { RED } from '../common/editor/red';
import { addStyle } from '../common/editor/style';
import { ProfileForm } from './editor/profile-form';

type Properties = EditorNodeProperties & Record<'source' | 'model' | 'text' | 'path', string> & { settings: unknown };

let form: ProfileForm | undefined;

checkFilesAfterDeploy();

RED.nodes.registerType<Properties>('device-profile', {
  category: 'config',
  defaults: {
    name: { value: '' },
    source: { value: 'builtin' },
    model: { value: '', validate: requiredWhen('source', 'builtin') },
    text: { value: '', validate: requiredWhen('source', 'text') },
    path: { value: '', validate: requiredWhen('source', 'file') },
    // This property has no field of its own to be marked red, so it stands for the whole profile.
    settings: { value: {}, validate: withReason(checkProfile) },
  },
  label() {
    if (this.name) return this.name;
    if (this.source !== 'text') return this.source === 'file' ? this.path : this.model;
    return /^\s*"?id"?: *["']?([\w-]+)/m.exec(this.text)?.[1] ?? this._('device-profile.custom');
  },
  oneditprepare() {
    addStyle();
    showProperties(this);
    const layout = takeProposedLayout();
    if (layout !== undefined) {
      $('#node-config-input-source').val('text');
      $('#node-config-input-text').val(layout);
    }
    form = new ProfileForm(this);
  },
  oneditresize() {
    form?.own.resize();
  },
  oneditsave() {
    form?.save();
    keepUntouched(this);
  },
});
