import { Channel } from '../../lib/line/channel';
import { builtinProfile } from '../../lib/devices/catalogue';
import { actionsOf } from '../../lib/protocols/electropribor/actions';
import { ElectropriborDevice } from '../../lib/protocols/electropribor/device';
import { simulateElectropribor } from '../../lib/protocols/electropribor/simulate';
import { hex } from '../../lib/base/bytes';
import { actionContext } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';

/**
 * A meter and its simulator on a line in memory, on a fake clock. `answers`, in hex by request, stand in for the
 * simulator. `rig.tamper` gives other bytes or none in place of an answer.
 */
export function meterRig({ settings = {}, address = 0x1234, answers, line = {}, clock = fakeClock(), ...rest } = {}) {
  const { profile = builtinProfile('cp8501', settings), simulated = { profile, address } } = rest;
  let answer;
  const server = simulateElectropribor(simulated)((frame) => (answer = frame));
  const wire = scriptedLine((request, send) => {
    answer = answers?.[hex(request)] && bytes(answers[hex(request)]);
    if (!answers) server.receive(request);
    const frame = rig.tamper(request, answer, wire.sent.length - 1);
    if (frame) send(frame);
  }, line);
  const deviceAt = (at) =>
    new ElectropriborDevice(new Channel(wire.line), { profile, address: at, timeoutMs: 1000, retries: 1 });
  const device = deviceAt(address);
  const rig = {
    clock,
    wire,
    device,
    deviceAt,
    simulator: server.device,
    tamper: (_request, frame, _index) => frame,
    sent: () => wire.sent.map(({ request }) => hex(request)),
    read: (names?, from = device) => settle(clock, from.read(from.select(names))),
    write: (values, confirmed = false, to = device) => settle(clock, to.write(values, confirmed)),
    act: (name, payload?) => settle(clock, actionsOf(device)[name].run(payload, actionContext({ confirm: true }))),
  };
  return rig;
}
