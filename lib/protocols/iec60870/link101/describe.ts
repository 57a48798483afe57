// Frames in words, for the bus monitor.
import { decodeAsdu, decodeHeader, type Sizes } from '../asdu/asdu';
import { CONTROL, findFrame, REQUEST, RESPONSE } from './frame';
import { CAUSE, isInterrogated, TYPES } from '../asdu/types';

const REQUESTS = {
  [REQUEST.resetLink]: 'reset link',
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

const CAUSES = new Map(
  Object.entries(CAUSE).map(([name, cause]) => [cause, name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)]),
);

export function describeFrame(bytes: Buffer, sizes: Sizes): string {
  const frame = findFrame(bytes, sizes.linkAddressSize)?.frame;
  if (!frame) return 'ACK or no data (E5)';
  const { control, asdu } = frame;
  const code = control & CONTROL.function;
  const words =
    control & CONTROL.primary
      ? [REQUESTS[code], control & CONTROL.frameCountValid && `FCB ${control & CONTROL.frameCount ? 1 : 0}`]
      : [RESPONSES[code], control & CONTROL.accessDemand && 'ACD', control & CONTROL.dataFlow && 'DFC'];
  const link = words.filter(Boolean).join(', ');
  return asdu ? `${link}: ${describeAsdu(asdu, sizes)}` : link;
}

function describeAsdu(bytes: Buffer, sizes: Sizes): string {
  const header = decodeHeader(bytes, sizes);
  if (!header) return 'an ASDU that is too short';
  const { type, cause, negative } = header;
  const objects = decodeAsdu(bytes, sizes)?.objects ?? [];
  const address = objects[0]?.address;
  return [
    `${TYPES.get(type)?.title ?? 'unknown type'} (${type})`,
    CAUSES.get(cause) ?? (isInterrogated(cause) ? `group ${cause - CAUSE.interrogated}` : `cause ${cause}`),
    negative && 'negative',
    address !== undefined && (objects.length > 1 ? `${objects.length} objects from ${address}` : `object ${address}`),
  ]
    .filter(Boolean)
    .join(', ');
}
