// Simulated devices, as handlers of the Modbus server.
import type { TimeZone } from '../../../base/time-zone';
import type { Simulator, SimulatorFactory } from '../../../line/streams/simulator';
import { withWideCount } from '../frames/access';
import type { Frame } from '../frames/framing';
import { framingFor } from '../frames/framings';
import { type ModbusProfile, NO_POINTS } from '../map';
import type { FramingName } from '../section';
import { ClientSession } from './client-session';
import type { UnitHandler } from './handler';
import { ModbusSimulator } from './simulator';

const ANYBODY = { host: '', name: '', mayWrite: true };

export interface SimulatorDriver {
  /** Teaches the simulator the device's own habits. */
  simulate?(simulator: ModbusSimulator): void;
}

export interface ServerOptions {
  profile: ModbusProfile | undefined;
  driver: SimulatorDriver;
  unitId: number;
  framing: FramingName;
  zone: TimeZone;
}

export interface ModbusServer extends Simulator {
  device: ModbusSimulator;
}

/** One simulated device, or one at each of `unitIds`. Any number of streams may be connected to them. */
export function simulateModbus(options: ServerOptions, unitIds = [options.unitId]): SimulatorFactory<ModbusServer> {
  const { section } = options.profile?.modbus ?? NO_POINTS;
  const framing = framingFor(options.framing, section, 'server');
  let shared: ModbusSimulator[] | undefined;
  return (send) => {
    const devices = (shared ??= unitIds.map((unitId) => createSimulator({ ...options, unitId })));
    const first = devices[0] as ModbusSimulator;
    const answerAs = (device: ModbusSimulator, { unitId, pdu, tag }: Frame): Frame | undefined => {
      const isOwn = framing.tagged ? [device.unitId, 0, 255].includes(unitId) : unitId === device.unitId && unitId > 0;
      if (!isOwn && unitId !== 0 && !device.takesEveryRequest) return undefined;
      const answer = device.answer(pdu);
      const answersOthers = device === first && (device.answersAnyUnit || device.takesEveryRequest);
      if (!answer || !(isOwn || answersOthers)) return undefined;
      return {
        unitId: device.answersAsUnit ?? (isOwn ? unitId : device.unitId),
        pdu: section.wideReadCount ? withWideCount(answer) : answer,
        tag: section.fixedTransactionId ?? tag,
      };
    };
    const deviceAt = (unit: number): ModbusSimulator | undefined => devices.find(({ unitId }) => unitId === unit);
    const handler: UnitHandler = {
      handle: (call) =>
        call.unitId === 0 && !framing.tagged
          ? devices.map((device) => answerAs(device, call)).find(Boolean)
          : answerAs(deviceAt(call.unitId) ?? first, call),
    };
    // A device keeps silent on another unit's request, also in Modbus TCP.
    const takes = (unit: number): unknown => framing.tagged || unit === 0 || first.takesEveryRequest || deviceAt(unit);
    const units = { handlerOf: (unit: number) => (takes(unit) ? handler : undefined) };
    const session = new ClientSession({ peer: ANYBODY, write: send }, framing, units);
    return { device: first, receive: (chunk) => session.receive(chunk), close: () => session.close() };
  };
}

function createSimulator({ profile, driver, unitId, zone }: ServerOptions): ModbusSimulator {
  const simulator = new ModbusSimulator(profile, unitId, zone);
  driver.simulate?.(simulator);
  return simulator;
}
