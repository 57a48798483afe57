// Expected registers follow the sources on each model's page, the SunSpec models and IEEE 754.
import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { unservedIn } from '../../lib/protocols/modbus/server/formulas';
import { bytes, until } from '../support/scope';
import { deployServing, modbusClient, pdu, serverNode } from './modbus-rig';

async function passingFor(model, more = {}) {
  const profile = { id: 'layout', type: 'device-profile', source: 'builtin', model };
  const { port, server } = await deployServing([profile, serverNode(more)]);
  const client = await modbusClient(port);
  return {
    server,
    client,
    async feed(msg) {
      const count = server.endings.length;
      server.node.receive({ topic: 'device', ...msg });
      await until(() => server.endings.length > count);
    },
    async answers(pairs) {
      for (const [request, answer] of pairs) assert.equal(await client.ask(request), pdu(answer), request);
    },
  };
}

const word = (value) => value.toString(16).padStart(4, '0');

describe('field-modbus-server with a built-in model', () => {
  it('passes for an SDM630, by its code too', async () => {
    const { feed, answers } = await passingFor('eastron-sdm630');
    await feed({ payload: { voltageA: 230.5, activePower: -1500 } });
    await answers([
      ['03 FC02 0001', '03 02 0070'],
      ['04 0000 0004', '04 08 43668000 7FC00000'],
      ['04 0034 0002', '04 04 C4BB8000'],
    ]);
  });

  it('divides a DTSU666’s values by the ratios that it shows', async () => {
    const { feed, answers } = await passingFor('chint-dtsu666');
    await feed({ payload: { currentA: 80, activePower: -1500 } });
    const withoutRatios = [
      ['03 0006 0002', '03 04 0001 000A'],
      ['03 200C 0002', '03 04 479C4000'],
      ['03 2012 0002', '03 04 C66A6000'],
    ];
    await answers(withoutRatios);
    await feed({ payload: { currentRatio: 40, voltageRatio: 2.51 } });
    await answers([
      ['03 0006 0002', '03 04 0028 0019'],
      ['03 200C 0002', '03 04 44FA0000'],
      ['03 2012 0002', '03 04 C3160000'],
    ]);
    await feed({ payload: { currentRatio: null, voltageRatio: 0 } });
    await answers(withoutRatios);
  });

  it('takes only an R421A08’s two commands, and shows 1 and 0', async () => {
    const { feed, answers } = await passingFor('eletechsup-r421a08', { writes: 'accept', writablePoints: ['relay1'] });
    await feed({ payload: { relay1: false } });
    await answers([
      ['06 0001 0100', '06 0001 0100'],
      ['06 0001 0000', '86 03'],
      ['06 0001 0300', '86 03'],
      ['03 0001 0001', '03 02 0001'],
      ['06 0001 0200', '06 0001 0200'],
      ['06 0001 0001', '86 03'],
      ['03 0001 0001', '03 02 0000'],
    ]);
  });

  it('has a SunSpec chain that can be read whole, also once its source has gone', async () => {
    const { feed, answers, client } = await passingFor('sunspec');
    const read = async (address, count) => bytes(await client.ask(`03 ${word(address)} ${word(count)}`)).subarray(2);
    const walk = async () => {
      const ids = [];
      for (let at = 40002; ids.at(-1) !== 0xffff;) {
        const header = await read(at, 2);
        const end = at + 2 + header.readUInt16BE(2);
        ids.push(header.readUInt16BE());
        for (; at < end; at += Math.min(125, end - at)) assert.ok((await read(at, Math.min(125, end - at))).length > 0);
      }
      return ids;
    };
    assert.equal(String(await read(40000, 2)), 'SunS');
    assert.deepEqual(await walk(), [1, 103, 124, 203, 160, 0xffff]);
    await feed({ payload: { model: 'AB', options: null, activePower: 5000, frequency: 50.02, pvVoltage7: 612.3 } });
    await answers([
      [`03 ${word(40020)} 0001`, '03 02 4142'],
      [`03 ${word(40084)} 0006`, '03 0C 1388 0000 138A FFFE 8000 0000'],
      [`03 ${word(40395)} 0001`, '03 02 17EB'],
    ]);
    await feed({ payload: { activePower: 50_000 } });
    await answers([[`03 ${word(40084)} 0002`, '03 04 8000 0000']]);
    await feed({ payload: { activePowerScale: 1 } });
    await answers([[`03 ${word(40084)} 0002`, '03 04 1388 0001']]);
    await feed({ event: 'offline', payload: {} });
    await answers([[`03 ${word(40084)} 0001`, '03 02 8000']]);
    assert.deepEqual(await walk(), [1, 103, 124, 203, 160, 0xffff]);
  });

  it('says at deploy what it can’t serve, and serves no number for it', async () => {
    const { feed, answers, server } = await passingFor('huawei-sun2000');
    assert.match(server.logged()[0], /never valid: gridExportEnergy, batteryCurrent\.$/);
    await feed({ payload: { batteryCurrent: 5, batteryPower: 2000 } });
    await answers([[`03 ${word(37764)} 0003`, '03 06 7FFF FFFFF830']]);
    const unserved = (model) => unservedIn(builtinProfile(model).modbus.points);
    assert.match(String(unserved('growatt-sph')), /from the flow: discharging, charging, drawn, fedIn\.$/);
    assert.deepEqual(['sunspec', 'chint-dtsu666', 'owen-mv110-8a', 'owen-mv210-101'].flatMap(unserved), []);
  });
});
