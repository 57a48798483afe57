import { append, NO_BYTES } from '../../../base/bytes';
import type { Simulator, SimulatorFactory } from '../../../line/streams/memory';
import type { DeviceOptions } from '../client/device';
import { FRAMING_BY_NAME } from '../frames/framings';
import { ModbusSimulator } from './simulator';

const MAX_PENDING_BYTES = 1024;

export type ServerOptions = Pick<DeviceOptions, 'profile' | 'driver' | 'unitId' | 'framing' | 'zone'>;

export interface ModbusServer extends Simulator {
  device: ModbusSimulator;
}

/** One simulated device, which any number of streams may be connected to. */
export function simulateModbus(options: ServerOptions): SimulatorFactory<ModbusServer> {
  const framing = FRAMING_BY_NAME[options.framing];
  let shared: ModbusSimulator | undefined;
  return (send) => {
    const device = (shared ??= createSimulator(options));
    let pending = NO_BYTES;
    return {
      device,
      receive(chunk) {
        pending = append(pending, chunk);
        for (let found = framing.findRequest(pending); found; found = framing.findRequest(pending)) {
          pending = pending.subarray(found.end);
          const { unitId, pdu, tag } = found.frame;
          const isOwn = framing.tagged
            ? [device.unitId, 0, 255].includes(unitId)
            : unitId === device.unitId && unitId > 0;
          if (!isOwn && unitId !== 0) continue;
          const answer = device.answer(pdu);
          if (!answer || !(isOwn || device.answersAnyUnit)) continue;
          send(framing.encode({ unitId: isOwn ? unitId : device.unitId, pdu: answer, tag }));
        }
        pending = pending.subarray(-MAX_PENDING_BYTES);
      },
    };
  };
}

function createSimulator({ profile, driver, unitId, zone }: ServerOptions): ModbusSimulator {
  const simulator = new ModbusSimulator(profile, unitId, zone);
  driver.simulate?.(simulator);
  return simulator;
}
