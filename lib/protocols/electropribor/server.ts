import { append, NO_BYTES } from '../../base/bytes';
import type { Simulator, SimulatorFactory } from '../../line/streams/memory';
import { type DeviceOptions, electropriborMapOf } from './device';
import { encode, findRequest, frameLength } from './frame';
import { ElectropriborSimulator, requestDataLength } from './simulator';

/** The longest frame carries the 64 bytes of the info text. */
const MAX_PENDING_BYTES = frameLength(64);

export interface ElectropriborServer extends Simulator {
  device: ElectropriborSimulator;
}

/** One simulated device, which any number of streams may be connected to. */
export function simulateElectropribor({
  profile,
  address,
}: Pick<DeviceOptions, 'profile' | 'address'>): SimulatorFactory<ElectropriborServer> {
  const map = electropriborMapOf(profile);
  const { crcOrder } = map.section;
  const device = new ElectropriborSimulator(map, address);
  return (send) => {
    let pending = NO_BYTES;
    const next = (): ReturnType<typeof findRequest> => findRequest(pending, requestDataLength, crcOrder);
    return {
      device,
      receive(chunk) {
        pending = append(pending, chunk);
        for (let found = next(); found; found = next()) {
          pending = pending.subarray(found.end);
          const answer = device.answer(found.frame);
          if (answer) send(encode(answer, crcOrder));
        }
        pending = pending.subarray(-MAX_PENDING_BYTES);
      },
    };
  };
}
