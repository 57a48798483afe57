// What the Disk 250M, the Alfalog 100M and the KP1M have in common.
import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { deviceOn, deviceOptions, modbusRig } from '../support/modbus';
import { fakeClock, scriptedLine, settle } from '../support/wire';

function asciiFrame(...frame) {
  const check = -frame.reduce((sum, byte) => sum + byte) & 0xff;
  return Buffer.from(
    `:${Buffer.of(...frame, check)
      .toString('hex')
      .toUpperCase()}\r\n`,
  );
}
const exceptionTo = (request, code) => asciiFrame(1, parseInt(request.toString('latin1', 3, 5), 16) | 0x80, code);

for (const model of ['disk-250m', 'alfalog-100m', 'kp1m']) {
  describe(`the ${model}, like its maker’s other devices,`, () => {
    it('is offline at once, in the gateway’s words, when a gateway answers for it', async () => {
      const clock = fakeClock();
      for (const [code, message] of [
        [10, /gateway path unavailable/],
        [11, /gateway target device failed to respond/],
      ]) {
        const rig = modbusRig(model, { framing: 'tcp', clock });
        rig.tamper = (request) => Buffer.of(...request.subarray(0, 4), 0, 3, request[6], request[7] | 0x80, code);
        await assert.rejects(rig.read(), { message });
        assert.equal(rig.wire.sent.length, 1);
      }
    });

    it('has 10 read as a mask on its own serial line', async () => {
      const rig = modbusRig(model);
      rig.tamper = (request) => exceptionTo(request, 10);
      await assert.rejects(
        rig.read(['unitId']),
        ({ message }) => /exception 10/.test(message) && !/gateway/.test(message),
      );
    });

    it('is asked again after a garbled request, also beside a standing fault, so a backup has no hole', async () => {
      const rig = modbusRig(model);
      const { settings } = await rig.act('backup');
      for (let garbled = rig.wire.sent.length - 1; garbled >= 0; garbled--) {
        rig.wire.sent.length = 0;
        rig.tamper = (request, answer, index) => (index === garbled ? exceptionTo(request, 0x88) : answer);
        const backup = await rig.act('backup');
        assert.deepEqual([backup.settings, backup.missing], [settings, undefined]);
        assert.deepEqual(rig.wire.sent[garbled + 1].request, rig.wire.sent[garbled].request);
      }
    });

    it('is sent a garbled write again', async () => {
      const rig = modbusRig(model);
      let garbled = false;
      rig.loseRequest = (request) => !garbled && (garbled = request.toString('latin1', 3, 5) === '10');
      rig.tamper = (request, answer) => answer ?? exceptionTo(request, 0x88);
      await rig.write({ setpoint1: 77 });
      assert.deepEqual([garbled, rig.memory.get('setpoint1')], [true, 77]);
    });

    it('is read at any unit id, 0 too, when its own address is 0', async () => {
      const clock = fakeClock();
      const profile = builtinProfile(model);
      for (const unitId of [0, 17]) {
        const answers = [];
        const server = simulateModbus(deviceOptions(profile, { unitId: 0 }))((frame) => {
          answers.push(String(frame));
          wire.send(frame);
        });
        const wire = scriptedLine((request) => server.receive(request));
        const device = deviceOn(wire.line, profile, { unitId });
        assert.deepEqual((await settle(clock, device.read(device.select(['unitId'])))).payload, { unitId: 0 });
        assert.match(answers[0], /^:0003/);
      }
    });

    it('answers with its own address otherwise, and an answer from a third unit is not taken', async () => {
      const rig = modbusRig(model, { unitId: 5 });
      rig.tamper = (_request, answer) => {
        assert.match(String(answer), /^:0503/);
        return asciiFrame(6, 3, 2, 0, 0);
      };
      await assert.rejects(rig.read(['unitId']), /unit 6/);
    });
  });
}
