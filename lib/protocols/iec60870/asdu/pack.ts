// Fills ASDUs with as many objects as they have room for.
import { type Asdu, type Header, headerSize, type InformationObject } from './asdu';
import { MAX_ASDU_BYTES, MAX_OBJECTS, type Sizes } from './asdu';
import { type AsduType, COMMON_TIME_TYPES } from './types';

export function capacityOf({ coding, timeSize }: AsduType, sizes: Sizes): number {
  const room = MAX_ASDU_BYTES - headerSize(sizes);
  return Math.min(MAX_OBJECTS, Math.floor(room / (sizes.objectAddressSize + coding.size + timeSize)));
}

/** The objects of one type keep their order. */
export function packByType(
  objects: Iterable<[AsduType, InformationObject]>,
  header: Omit<Header, 'type'>,
  sizes: Sizes,
): Asdu[] {
  const asdus: Asdu[] = [];
  const latest = new Map<AsduType, Asdu>();
  for (const [type, object] of objects) {
    const sequence = COMMON_TIME_TYPES.includes(type.id);
    const open = latest.get(type);
    const follows = !sequence || open?.objects.at(-1)?.address === object.address - 1;
    if (open && follows && open.objects.length < capacityOf(type, sizes)) {
      open.objects.push(object);
    } else {
      const asdu = { ...header, type: type.id, sequence, objects: [object] };
      latest.set(type, asdu);
      asdus.push(asdu);
    }
  }
  return asdus;
}
