import assert from 'node:assert/strict';
import { settle } from '../support/wire';
import { dingoRig } from './rig';

const RECALL = { $RECALL: '$U/G,L/020,H/050,T/2341' };
const changes = (rig) =>
  rig.wire.sent.map(({ request }) => request.toString().trim()).filter((line) => !/^\$(ST\d|RECALL)/.test(line));

describe('a Dingo’s commands in time', () => {
  it('sends nothing after its deadline', async () => {
    const rig = await dingoRig(RECALL);
    await rig.say('$END');
    for (const action of ['startTest', 'stopTest', 'switchOn', 'switchOff', 'beep', 'refresh', 'write']) {
      const late = rig.begin(action, action === 'write' ? { limit: 0.2 } : undefined, { deadline: Date.now() - 1 });
      await assert.rejects(settle(rig.clock, late), { code: 'TIMEOUT', message: /deadline/ }, action);
    }
    assert.deepEqual(changes(rig), []);
  });

  it('does not send what waited for a silent tester', async () => {
    const rig = await dingoRig();
    await rig.write('$STANBY\r\n', 3500);
    rig.wire.send(Buffer.from('$STANBY\r\n'), 3000);
    await assert.rejects(rig.act('switchOff'), { code: 'TIMEOUT', message: /not sent/ });
    assert.deepEqual(changes(rig), []);
  });

  it('does not send what waited for a hanging connect', async () => {
    const rig = await dingoRig();
    await rig.say('$END');
    const { transport } = rig.wire.line;
    const { open } = transport;
    transport.open = (...args) => new Promise((resolve) => setTimeout(resolve, 3000)).then(() => open(...args));
    rig.wire.lose();
    await assert.rejects(rig.act('refresh'), { message: /not sent/ });
    await rig.clock.tickAsync(3000);
    assert.deepEqual(changes(rig), []);
  });

  it('keeps the order of its commands', async () => {
    const rig = await dingoRig({
      ...RECALL,
      '$L/020,H/050': '$L/020,H/050',
      $START: '$WAIT',
      $ST1: '$ST1B-01S2.1F1V0E1R1A0P1',
    });
    await rig.say('$END');
    const inputs = [['write', { limit: 0.2 }], ['switchOn'], ['beep'], ['refresh']];
    await settle(rig.clock, Promise.all(inputs.map((input) => rig.begin(...input))));
    assert.deepEqual(changes(rig), ['$L/020,H/050', '$START', '$CALL', '$UPDATE']);
  });

  it('does not blame the tester for a stalled event loop', async () => {
    const rig = await dingoRig();
    await rig.write('$END\r\n', 1900);
    rig.clock.jump(4000);
    await rig.say('$END');
    assert.deepEqual(rig.payloads('offline'), []);
  });
});
