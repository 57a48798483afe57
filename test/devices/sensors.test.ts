// Each image is written from the sources that the model's page names.
import assert from 'node:assert/strict';
import { assertGives, float32, int16, lowFirst, noReading } from '../support/register-image';

describe('xy-md02', () => {
  it('reads a frost from input registers 1 and 2', () =>
    assertGives('xy-md02', {
      input: [
        [1, 0xff85, 'temperature', -12.3, '°C'],
        [2, 546, 'humidity', 54.6, '%'],
      ],
    }));
});

describe('owen-mv110-8a', () => {
  const inputs = (...all) => ({
    holding: all.map(([decimals, integer, status, value], at) => [
      at * 6,
      [decimals, ...int16(integer), status, 1234, 0, 0],
      `value${at + 1}`,
      value,
    ]),
  });

  it('moves each input’s decimal point, and takes its status, in one request', async () => {
    const image = inputs(
      [1, 235, 0, 23.5],
      [2, -1234, 0, -12.34],
      [0, 1200, 0, 1200],
      [3, 4001, 0, 4.001],
      [1, 235, 0xf00d, noReading('sensorBreak')],
      [1, 235, 0xf00c, noReading('shortCircuit')],
      [1, 0, 0xf007, noReading('channelOff')],
      [1, 235, 0xf00e, noReading('deviceError')],
    );
    const rig = await assertGives('owen-mv110-8a', image);
    assert.equal(rig.requests[0], '030000002d');
  });

  it('reads only the inputs in use', () =>
    assertGives('owen-mv110-8a', inputs([1, 40_000, 0, 4000]), { settings: { channels: 1, signed: false } }));
});

describe('owen-mv210-101', () => {
  it('reads floats with the low word first, and a fault in their top byte', () => {
    const values = [
      [[0, 0x41bc], 23.5],
      [lowFirst(float32(-12.34)), -12.34],
      [[0, 0], 0],
      [[0, 0xfd00], noReading('sensorBreak')],
      [[0xffff, 0xfcff], noReading('shortCircuit')],
      [[0, 0xf700], noReading('channelOff')],
      [[0, 0xf600], noReading('deviceError')],
      [lowFirst(float32(9999.5)), 9999.5],
    ];
    const holding = values.flatMap(([words, value], at) => [
      [4000 + at * 3, words, `value${at + 1}`, value],
      [4002 + at * 3, 600 + at, `cycleTime${at + 1}`, 600 + at, 'ms'],
    ]);
    return assertGives('owen-mv210-101', { holding });
  });
});

describe('owen-trm202', () => {
  it('reads two floats with the high word first', () =>
    assertGives('owen-trm202', {
      holding: [
        [4105, [0x41bc, 0], 'value1', 23.5],
        [4107, float32(-12.34), 'value2', -12.34],
      ],
    }));
});
