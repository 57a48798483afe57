// A simulated station's side of the link.
import { frameReceiver } from '../../../line/streams/frame-receiver';
import type { Simulator, SimulatorFactory } from '../../../line/streams/simulator';
import { broadcastAddress } from '../asdu/asdu';
import { CONTROL, encodeFrame, findFrame, type Frame } from '../link101/frame';
import { MAX_FRAME_BYTES, REQUEST, RESPONSE, SINGLE_CHARACTER } from '../link101/frame';
import { SimulatedStation, type StationOptions } from './simulator';

export interface Iec101Server extends Simulator {
  device: SimulatedStation;
}

class SecondaryLink {
  private expected: number | undefined;
  private last: Buffer | undefined;

  constructor(readonly device: SimulatedStation) {}

  answer({ control, address, asdu }: Frame): Buffer | undefined {
    const { linkAddress, linkAddressSize } = this.device;
    const isOwn = linkAddressSize === 0 || address === linkAddress;
    const code = control & CONTROL.function;
    if (!(control & CONTROL.primary)) return undefined;
    if (code === REQUEST.tell && asdu && (isOwn || address === broadcastAddress(linkAddressSize))) {
      this.device.hear(asdu);
    }
    if (!isOwn || code === REQUEST.tell) return undefined;
    if (!(control & CONTROL.frameCountValid)) return this.serve(code, asdu);
    const frameCount = control & CONTROL.frameCount;
    if (this.last && frameCount !== this.expected) return this.last;
    this.expected = frameCount ^ CONTROL.frameCount;
    return (this.last = this.serve(code, asdu));
  }

  private serve(code: number, asdu: Buffer | undefined): Buffer {
    const { device } = this;
    if (code === REQUEST.resetLink) this.last = undefined;
    if (code === REQUEST.status) return this.frame(RESPONSE.status);
    if (code <= REQUEST.test) return this.frame(RESPONSE.ack);
    if (code === REQUEST.send && asdu) {
      if (device.isFull) return this.frame(RESPONSE.nack);
      const atOnce = device.take(asdu);
      return this.frame(atOnce ? RESPONSE.data : RESPONSE.ack, atOnce);
    }
    if (code !== REQUEST.class1 && code !== REQUEST.class2) return this.frame(RESPONSE.notImplemented);
    const data = device.next(code === REQUEST.class1 ? 1 : 2);
    return this.frame(data ? RESPONSE.data : RESPONSE.noData, data);
  }

  private frame(code: number, asdu?: Buffer): Buffer {
    const { accessDemand, isFull, linkAddress: address, linkAddressSize, map } = this.device;
    const control = code | (accessDemand ? CONTROL.accessDemand : 0) | (isFull ? CONTROL.dataFlow : 0);
    if (control === RESPONSE.noData && map.section.singleCharacter !== false) return Buffer.of(SINGLE_CHARACTER);
    return encodeFrame({ control, address, asdu }, linkAddressSize);
  }
}

/** One simulated station, which any number of streams may be connected to. */
export function simulateIec101(options: StationOptions = {}): SimulatorFactory<Iec101Server> {
  let shared: SecondaryLink | undefined;
  return (send) => {
    const link = (shared ??= new SecondaryLink(new SimulatedStation(options)));
    const { device } = link;
    const find = (bytes: Buffer): ReturnType<typeof findFrame> => findFrame(bytes, device.linkAddressSize);
    const receive = frameReceiver(find, MAX_FRAME_BYTES, (request) => {
      const answer = link.answer(request);
      if (answer) send(answer);
    });
    return { device, receive };
  };
}
