import type { TimeZone } from '../../../base/time-zone';
import { frameReceiver } from '../../../line/streams/frame-receiver';
import type { Simulator, SimulatorFactory } from '../../../line/streams/simulator';
import type { Frame } from '../frames/framing';
import { framingFor } from '../frames/framings';
import { type ModbusProfile, NO_POINTS } from '../map';
import type { FramingName } from '../section';
import { ModbusSimulator } from './simulator';

const MAX_FRAME_BYTES = 1024;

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
    const answerAs = (device: ModbusSimulator, { unitId, pdu, tag }: Frame): void => {
      const isOwn = framing.tagged ? [device.unitId, 0, 255].includes(unitId) : unitId === device.unitId && unitId > 0;
      if (!isOwn && unitId !== 0 && !device.takesEveryRequest) return;
      const answer = device.answer(pdu);
      const answersOthers = device === first && (device.answersAnyUnit || device.takesEveryRequest);
      if (!answer || !(isOwn || answersOthers)) return;
      send(
        framing.encode({
          unitId: device.answersAsUnit ?? (isOwn ? unitId : device.unitId),
          pdu: section.wideReadCount ? withWideCount(answer) : answer,
          tag: section.fixedTransactionId ?? tag,
        }),
      );
    };
    const serve = (frame: Frame): void => {
      if (frame.unitId === 0 && !framing.tagged) for (const device of devices) answerAs(device, frame);
      else answerAs(devices.find(({ unitId }) => unitId === frame.unitId) ?? first, frame);
    };
    return { device: first, receive: frameReceiver((bytes) => framing.findRequest(bytes), MAX_FRAME_BYTES, serve) };
  };
}

function withWideCount(answer: Buffer): Buffer {
  const functionCode = answer.readUInt8(0);
  return functionCode > 4 ? answer : Buffer.concat([Buffer.of(functionCode, 0), answer.subarray(1)]);
}

function createSimulator({ profile, driver, unitId, zone }: ServerOptions): ModbusSimulator {
  const simulator = new ModbusSimulator(profile, unitId, zone);
  driver.simulate?.(simulator);
  return simulator;
}
