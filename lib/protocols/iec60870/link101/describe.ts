// Frames in words, for the bus monitor.
import type { Sizes } from '../asdu/asdu';
import { CONTROL, findFrame, REQUEST, RESPONSE, SINGLE_CHARACTER } from './frame';
import { describeAsdu } from '../asdu/describe';

const REQUESTS = {
  [REQUEST.resetLink]: 'reset link',
  [REQUEST.test]: 'test link',
  [REQUEST.send]: 'send',
  [REQUEST.tell]: 'send without reply',
  [REQUEST.status]: 'request link status',
  [REQUEST.class1]: 'request class 1',
  [REQUEST.class2]: 'request class 2',
};

export const RESPONSES = {
  [RESPONSE.ack]: 'ACK',
  [RESPONSE.nack]: 'NACK, link busy',
  [RESPONSE.data]: 'data',
  [RESPONSE.noData]: 'no data',
  [RESPONSE.status]: 'link status',
  [RESPONSE.notWorking]: 'link service not working',
  [RESPONSE.notImplemented]: 'link service not implemented',
};

export function describeFrame(bytes: Buffer, sizes: Sizes): string {
  const frame = findFrame(bytes, sizes.linkAddressSize)?.frame;
  if (!frame) return bytes.includes(SINGLE_CHARACTER) ? 'ACK or no data (E5)' : 'no sound frame';
  const { control, asdu } = frame;
  const code = control & CONTROL.function;
  const words =
    control & CONTROL.primary
      ? [REQUESTS[code], control & CONTROL.frameCountValid && `FCB ${control & CONTROL.frameCount ? 1 : 0}`]
      : [RESPONSES[code], control & CONTROL.accessDemand && 'ACD', control & CONTROL.dataFlow && 'DFC'];
  const link = words.filter(Boolean).join(', ');
  return asdu ? `${link}: ${describeAsdu(asdu, sizes)}` : link;
}
