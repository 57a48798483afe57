import assert from 'node:assert/strict';
import { DingoSimulator } from '../../lib/breathalysers/dingo/simulator';
import { fakeClock } from '../support/wire';
import { dingoRig } from './rig';

const PAGES = {
  $ST1: '$ST1B-01S2.2F1V0E1R1A0P1',
  $ST2: '$ST2N2341R0.420GL0.20-L--S-C',
  $ST3: '$ST3C14000Z012R05880M00731D004',
  $ST4: '$ST4A0012P128T140C-2-DH-P-E',
  // Lit segments are zeros: 0x40 is "0" with its point, 0x99 is "4", and 0xA4 is "2".
  $ST5: '$ST5-AG-PH40M99LA4',
  $ST6: '$ST6I-W-C',
  $ST7: '$ST1F2000000000000000000A0B',
};
const set = (page) => Object.keys(page).filter((name) => page[name] === true);

describe('Dingo commands', () => {
  it('reads the status between state lines, and takes no result from it', async () => {
    const rig = await dingoRig({ ...PAGES, $ST1: ['$STANBY', PAGES.$ST1] });
    assert.deepEqual(await rig.act('read'), {
      ...{ state: 'ready', faults: ['sensorError'], model: 'B-01', mode: 'on', step: 'ready' },
      ...{ freeMode: true, sound: false, extendedExchange: true, remoteControl: true },
      ...{ offAfterRemoteTest: false, remoteSettings: true },
      ...{
        testCount: 2341,
        lastValue: 0.42,
        unit: 'g/L',
        limit: 0.2,
        lastNormal: false,
        lastLow: true,
        lastHigh: false,
      },
      ...{ pressureError: false, sensorError: true, blowError: false, calibrationDue: true },
    });
    assert.deepEqual([rig.results, rig.payloads('unknownLine')], [[], []]);
  });

  it('lists the faults that stand', async () => {
    const rig = await dingoRig(PAGES);
    assert.deepEqual(await rig.act('readAlarms'), [{ event: 'fault', fault: 'sensorError' }]);
  });

  it('decodes pages 3 to 7', async () => {
    const rig = await dingoRig(PAGES);
    const page = (number) => rig.act('readPage', { page: number });
    assert.deepEqual(await page(3), {
      calibration: 14000,
      zeroOffset: 12,
      lastRaw: 5880,
      peakRaw: 731,
      temperatureCorrection: 4,
    });
    const signals = await page(4);
    assert.deepEqual([signals.alcoholRaw, signals.pressureRaw, signals.temperatureRaw], [12, 128, 140]);
    assert.deepEqual(set(signals), [
      'computerMode',
      'button2',
      'doorClosed',
      'heater',
      'passOrPowerSignal',
      'testEndSignal',
    ]);
    const panel = await page(5);
    assert.deepEqual([panel.display, set(panel)], ['0.42', ['alcoholLed', 'statusGreen', 'powerLed']]);
    assert.deepEqual(set(await page(6)), ['commandReceived', 'memoryWriteError', 'commandCancelled']);
    assert.deepEqual(await page(7), { bytes: [0xf1, 0x02, 0, 0, 0, 0, 0, 0, 0, 0, 0xa0, 0xb0] });
  });

  it('names the setting that forbids a page or the call signal', async () => {
    const rig = await dingoRig({ $ST1: '$ST1----S1.0F0V1E0R0A0P0' });
    assert.deepEqual(await rig.act('identify'), { model: null });
    await assert.rejects(rig.act('readPage', 3), { code: 'REJECTED', message: /Extended exchange/ });
    await assert.rejects(rig.act('beep'), { code: 'REJECTED', message: /Remote control/ });
    assert.equal(rig.sent('$ST3') + rig.sent('$CALL'), 0);
  });

  it('sends the call signal and the update', async () => {
    const rig = await dingoRig(PAGES);
    await rig.act('beep');
    await rig.act('refresh');
    assert.deepEqual([rig.sent('$CALL'), rig.sent('$UPDATE')], [1, 1]);
  });

  it('reads a B-01’s page 2, which has no pressure flag', async () => {
    const rig = await dingoRig({ $ST2: '$ST2N0045R0.000ML0.15N--S-C' });
    assert.deepEqual(set(await rig.act('readPage', 2)), ['lastNormal', 'sensorError', 'calibrationDue']);
  });

  it('reads the state of a tester that answers no page, and calls it', async () => {
    const rig = await dingoRig();
    await assert.rejects(rig.act('read'), { code: 'TIMEOUT' });
    const repeating = setInterval(() => rig.wire.send(Buffer.from('$STANBY\r\n')), 1000);
    await rig.clock.tickAsync(2000);
    assert.deepEqual(await rig.act('read'), { state: 'ready', faults: [] });
    await assert.rejects(rig.act('identify'), { code: 'TIMEOUT', message: /is heard, but did not answer \$ST1/ });
    await rig.act('beep');
    clearInterval(repeating);
    assert.equal(rig.sent('$CALL'), 1);
  });

  it('reads and sets the limit only while the tester is off', async () => {
    const rig = await dingoRig({ $RECALL: '$U/G,L/020,H/050,T/2341', '$L/029,H/050': '$L/029,H/050' });
    await rig.say('$STANBY');
    await assert.rejects(rig.act('write', { limit: 0.29 }), { code: 'REJECTED', message: /only while it is off/ });
    await rig.say('$END');
    assert.deepEqual(await rig.act('readLimits'), { unit: 'g/L', limit: 0.2, limit2: 0.5, testCount: 2341 });
    assert.deepEqual(await rig.act('write', { limit: '0.29' }), { limit: 0.29, limit2: 0.5, unit: 'g/L' });
    assert.equal(rig.sent('$L/029,H/050'), 1);
  });

  it('checks a limit against the unit’s maximum, and never repeats the write', async () => {
    const rig = await dingoRig({ $RECALL: '$U/B,L/003,H/050,T/0045' });
    await rig.say('$END');
    for (const payload of [{ limit: 0.16 }, { limit: 0.015 }, { limit: -1 }, { limt: 0.1 }, 5]) {
      await assert.rejects(rig.act('write', payload), { code: 'BAD_INPUT' });
    }
    await assert.rejects(rig.act('write', { limit: 0.15 }), { code: 'TIMEOUT' });
    assert.equal(rig.wire.sent.filter(({ request }) => request.includes('$L/')).length, 1);
  });

  it('switches off once the tester is ready, and not during a test', async () => {
    const rig = await dingoRig({ $START: '$WAIT', $RESET: '$END' });
    await rig.say('$TRIGGER');
    await assert.rejects(rig.act('switchOff'), { code: 'REJECTED', message: /in a test/ });
    await rig.say('$END');
    assert.deepEqual(await rig.act('switchOn'), { state: 'preparing' });
    rig.wire.send(Buffer.from('$STANBY\r\n'), 1000);
    assert.deepEqual(await rig.act('switchOff'), { state: 'off' });
    assert.equal(rig.sent('$RESET'), 1);
  });

  it('has a simulator that stays stopped when somebody steps up after it was closed', () => {
    const clock = fakeClock();
    const tester = new DingoSimulator(() => undefined, { blow: 'none' });
    clock.tick(1);
    tester.receive(Buffer.from('$START\r\n'));
    clock.tick(2000);
    tester.close();
    tester.blow('pass');
    assert.equal(clock.countTimers(), 0);
  });
});
