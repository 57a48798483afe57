import type { FormDeviceType } from '../common/form-device';
import { polledFeed, polledFormDevice } from '../common/polled-form';
import { electropriborProtocol } from './protocol';

export const formDevice: FormDeviceType = {
  protocol: 'electropribor',
  open: (config, channel, profile) => polledFormDevice(channel, electropriborProtocol(config, channel, profile)),
  feed: (config, channel, profile) => polledFeed(config, channel, electropriborProtocol(config, channel, profile)),
};
