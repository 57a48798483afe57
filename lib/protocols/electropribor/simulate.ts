import { frameReceiver } from '../../line/streams/frame-receiver';
import type { Simulator, SimulatorFactory } from '../../line/streams/simulator';
import { electropriborMapOf, type ElectropriborProfile } from './map';
import { encode, findRequest, frameLength } from './frame';
import { ElectropriborSimulator, requestDataLength } from './simulator';

/** The longest frame carries the 64 bytes of the info text. */
const MAX_FRAME_BYTES = frameLength(64);

export interface ElectropriborServer extends Simulator {
  device: ElectropriborSimulator;
}

/** One simulated device, which any number of streams may be connected to. */
export function simulateElectropribor({
  profile,
  address,
}: {
  profile: ElectropriborProfile;
  address: number;
}): SimulatorFactory<ElectropriborServer> {
  const map = electropriborMapOf(profile);
  const { crcOrder } = map.section;
  const device = new ElectropriborSimulator(map, address);
  const find = (bytes: Buffer): ReturnType<typeof findRequest> => findRequest(bytes, requestDataLength, crcOrder);
  return (send) => ({
    device,
    receive: frameReceiver(find, MAX_FRAME_BYTES, (request) => {
      const answer = device.answer(request);
      if (answer) send(encode(answer, crcOrder));
    }),
  });
}
