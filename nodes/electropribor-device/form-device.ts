import type { FormDeviceType } from '../common/form-device';
import { polledFeed } from '../common/polled-feed';
import { polledFormDevice } from '../common/polled-node';
import { electropriborProtocol } from './protocol';

export const formDevice: FormDeviceType = {
  protocol: 'electropribor',
  open: (config, channel, profile) => polledFormDevice(channel, electropriborProtocol(config, channel, profile)),
  feed: (config, channel, profile) => polledFeed(config, channel, electropriborProtocol(config, channel, profile)),
};
