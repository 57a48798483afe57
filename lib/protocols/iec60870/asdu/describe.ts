// ASDUs in words, for the bus monitor.
import { decodeAsdu, decodeHeader, type Sizes } from './asdu';
import { CAUSE, isInterrogated, TYPES } from './types';

const CAUSES = new Map(
  Object.entries(CAUSE).map(([name, cause]) => [cause, name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)]),
);

export function describeAsdu(bytes: Buffer, sizes: Sizes): string {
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
