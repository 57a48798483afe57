// A Modbus ASCII device that is bare memory, and shares no code with the simulators.
import { builtinProfile } from '../../lib/devices/catalogue';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { actionContext, deviceOn } from './modbus';
import { bytes } from './scope';
import { fakeClock, scriptedLine, settle } from './wire';

/** `input` and `holding` give wire bytes by their first register. All else is zero, every bit included. */
export function plainRecorder(model, { input = {}, holding = {}, settings = {}, clock = fakeClock() } = {}) {
  const memoryOf = (contents) => {
    const memory = Buffer.alloc(0x600);
    for (const [address, wire] of Object.entries(contents)) memory.set(bytes(wire), Number(address) * 2);
    return memory;
  };
  const tables = { 3: memoryOf(holding), 4: memoryOf(input) };
  const answerTo = (pdu) => {
    const [code, at, count] = [pdu[0], pdu.readUInt16BE(1) * 2, pdu.readUInt16BE(3)];
    if (code === 16) {
      tables[3].set(pdu.subarray(6), at);
      return pdu.subarray(0, 5);
    }
    const data = tables[code]?.subarray(at, at + count * 2) ?? Buffer.alloc(Math.ceil(count / 8));
    return [code, data.length, ...data];
  };
  const wire = scriptedLine((request, send) => {
    const frame = [1, ...answerTo(bytes(String(request).slice(3, -4)))];
    const check = -frame.reduce((sum, byte) => sum + byte) & 0xff;
    const text = Buffer.of(...frame, check).toString('hex');
    send(Buffer.from(`:${text.toUpperCase()}\r\n`));
  });
  const device = deviceOn(wire.line, builtinProfile(model, settings));
  return {
    clock,
    wire,
    read: () => settle(clock, device.read(device.select())),
    write: (values) => settle(clock, device.write(values, false)),
    act: (name, payload?) => settle(clock, actionsOf(device)[name].run(payload, actionContext({ confirm: true }))),
  };
}
