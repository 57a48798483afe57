import type { NodeAPI } from 'node-red';
import type { Profile } from '../../lib/loading/compile';
import { describeFault } from '../../lib/profile/faults';
import { type Config, provide, type Provider } from '../common/config';
import { loadProfile } from './load-profile';
import { profileFolders } from './profile-path';

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('device-profile', function (this: Provider<Profile>, config: Config) {
    RED.nodes.createNode(this, config);
    const profile = provide(this, () => loadProfile(config, profileFolders(RED)));
    for (const warning of profile?.warnings ?? []) this.warn(describeFault(warning));
  });
};
