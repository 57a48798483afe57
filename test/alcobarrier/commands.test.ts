import assert from 'node:assert/strict';
import { jsonRequest } from '../../lib/breathalysers/alcobarrier/commands';
import { SimulatedAlcobarrier } from '../../lib/breathalysers/alcobarrier/simulator/device';
import { fakeClock } from '../support/wire';
import { moduleRig, stat } from './rig';

const allOk = ({ cmdType: _cmdType, ...fields }) =>
  Object.fromEntries(Object.keys(fields).map((field) => [field, 'Ok']));

describe('Alcobarrier commands', () => {
  it('reads the status and the identity, with null for a part that is not connected', async () => {
    const rig = await moduleRig({
      getStat: {
        ...stat('6', { Result: 0 }),
        BC01Stat: { Code: 4 },
        EthBlockStat: { Code: 0 },
        AnalyzerTamp: 'On',
        OUT2: 'On',
      },
      getInf: { Analyzer: { SN: '0012345', Ver: '2.1', ValidationDate: '2021-03-01', ValidationInterval: '12' } },
    });
    const known = Object.entries(await rig.act('read')).filter(([, value]) => value !== null);
    assert.deepEqual(Object.fromEntries(known), {
      ...{ state: 'passed', code: 6, interfaceBlock: 'connectionError', ethernetModule: 'ok' },
      ...{ output2: true, analyserTamper: false },
    });
    assert.deepEqual(await rig.act('identify'), {
      analyser: {
        serialNumber: '0012345',
        version: '2.1',
        productionDate: null,
        verificationDate: '2021-03-01',
        verificationMonths: 12,
      },
      interfaceBlock: null,
      ethernetModule: null,
    });
    assert.deepEqual(rig.results, []);
  });

  it('drives the outputs, the display and the buzzer', async () => {
    const rig = await moduleRig({ setInd: allOk });
    await rig.act('write', { output1: true, redLed: 'off' });
    await rig.act('showText', { text: 'Проходите', seconds: 3 });
    await rig.act('showText', '');
    await rig.act('beep', { count: 2, onMs: 100 });
    assert.deepEqual(rig.fake.requests, [
      { cmdType: 'setInd', OUT1: 'On', LRED: 'Off' },
      { cmdType: 'setInd', DISPLAY: { Text: 'Проходите', TimeInSec: 3 } },
      { cmdType: 'setInd', DISPLAY: 'Off' },
      { cmdType: 'setInd', BUZZER: { Count: 2, TimeOnInMSec: 100, TimeOffInMSec: 200 } },
    ]);
  });

  it('says which output the module refused', async () => {
    const rig = await moduleRig({ setInd: { OUT1: 'Ok', OUT2: 'Fail' } });
    await assert.rejects(rig.act('write', { output1: 1, output2: 1 }), {
      code: 'REJECTED',
      message: /Fail to OUT2.*did set OUT1/,
    });
  });

  it('sends nothing for bad input', async () => {
    const rig = await moduleRig();
    for (const [action, payload] of [
      ['write', { output5: true }],
      ['write', {}],
      ['write', { limit: 0.2 }],
      ['write', { output1: true, limit: 0.2 }],
      ['write', { limit: 0.155 }],
      ['write', { address: '10.0.0' }],
      ['showText', 'x'.repeat(33)],
      ['beep', { count: 0 }],
      ['readFile', '../cmd'],
      ['readFile', 'a.txt?b'],
      ['writeFile', { name: 'a.zip', content: Buffer.alloc(40_000) }],
      ['restore', 1766300000000],
      ['sendBinary', ''],
      ['readArchive', { cursor: 'x' }],
      ['syncClock', { time: 5 }],
    ]) {
      await assert.rejects(rig.act(action, payload), { code: 'BAD_INPUT' }, action);
    }
    assert.deepEqual(rig.fake.requests, []);
  });

  it('reads settings with getConf after a 400, and writes them in the module’s spelling', async () => {
    const rig = await moduleRig({
      getConf: { PorogValue: '0.15', Mode: 4, AlwaysReady: '1' },
      setConf: { Result: 'Ок', AnalyzerParamChange: 1, BC01ParamChange: 0, EthParamChange: '1' },
    });
    const settings = await rig.act('readSettings', { names: 'limit, linkMode, alwaysReady' });
    assert.deepEqual(settings, { limit: 0.15, linkMode: 'full100', alwaysReady: true });
    const { notes } = await rig.run('write', { failDisplaySeconds: 9, failText: 'Стоп', protocol: 'https' }, {}, true);
    assert.deepEqual(notes.restarted, ['analyser', 'ethernetModule']);
    const Filter = ['PorogValue', 'Mode', 'AlwaysReady'];
    assert.deepEqual(rig.fake.requests, [
      { cmdType: 'getConfig', Filter },
      { cmdType: 'getConf', Filter },
      { cmdType: 'setConf', HightResViewTimeout: 9, HightResText: 'Стоп', Protocol: 1 },
    ]);
  });

  it('reads and sets the clock in its zone', async () => {
    const rig = await moduleRig({
      getTime: { Date: '2021-03-04', Time: '15:06' },
      setTime: (given) => ({ ...given, Result: 'Ok' }),
    });
    assert.equal((await rig.act('readClock')).time, Date.UTC(2021, 2, 4, 12, 6));
    assert.equal((await rig.act('syncClock', { time: '2026-01-31T22:02:03Z' })).time, Date.UTC(2026, 0, 31, 22, 2, 3));
    assert.deepEqual(rig.fake.requests[1], {
      ...{ cmdType: 'setTime', Date: '2026-02-01', Time: '01:02' },
      ...{ Year: '2026', Month: '02', Day: '01', Hours: '01', Minutes: '02', Seconds: '03' },
    });
  });

  it('reads the changes since an earlier reading', async () => {
    const rig = await moduleRig({ getStat: { Records: [{ IN2: 'On' }, stat(4)], recordID: 18 } });
    assert.deepEqual(await rig.act('readChanges', { since: 17 }), {
      changes: [{ input2: true }, { state: 'idle', code: 4 }],
      since: 18,
    });
    assert.deepEqual(rig.fake.requests, [{ cmdType: 'getStat', recordID: 17, recordTime: 10 }]);
  });

  it('keeps the reading and the module’s words in a change', async () => {
    const rig = await moduleRig({ getStat: { Records: [stat(7, { Result: 0.3, UnitEN: 'mg/l', DescrEN: 'Over' })] } });
    assert.deepEqual((await rig.act('readChanges', { since: 1 })).changes, [
      { state: 'failed', code: 7, value: 0.3, unit: 'mg/L', description: { en: 'Over', ru: null } },
    ]);
  });

  it('sends the limit with two decimals', () => {
    const { body } = jsonRequest({ WaitText: ',"PorogValue":1', PorogValue: 0.1 });
    assert.equal(body.toString(), '{"WaitText":",\\"PorogValue\\":1","PorogValue":0.10}');
  });

  it('restores a backup of over 32 kB, speaks base64, asks for a head, and warns of the lock', async () => {
    const rig = await moduleRig({
      '/settings.acf': Buffer.alloc(40_000),
      '/bin64': Buffer.from('/wA='),
      '/protected.acf': {},
      '/a.jpg': (_body, response) => void response.writeHead(200, { 'Content-Length': 7 }).end(),
      '/b.jpg': (_body, response) => void response.writeHead(404).end(),
    });
    await rig.act('restore', await rig.act('backup'));
    assert.deepEqual(await rig.act('sendBinary', { data: '01 fe', base64: true }), Buffer.from([0xff, 0]));
    assert.deepEqual(await rig.act('readFileInfo', 'a.jpg'), { name: 'a.jpg', exists: true, size: 7 });
    assert.equal((await rig.act('readFileInfo', 'b.jpg')).exists, false);
    assert.match((await rig.run('writeFile', { name: 'protected.acf', content: 'x' })).notes.warning, /locked/);
    const [, restore, binary, head] = rig.fake.requests;
    assert.deepEqual([restore[2].length, binary[2].toString(), head[0]], [40_000, 'Af4=', 'HEAD']);
  });

  it('carries files and binary commands byte for byte, also through JSON', async () => {
    const file = Buffer.from([0xcf, 0xee, 0xf0, 0x00, 0xff]);
    const rig = await moduleRig({
      '/settings.ccf': file,
      '/bin': file,
      '/nedap.csv': file,
      '/errlog.txt': Buffer.from('reset'),
    });
    await rig.act('restore', JSON.parse(JSON.stringify(await rig.act('backup', { part: 'interfaceBlock' }))));
    assert.deepEqual(await rig.act('sendBinary', '01 fe'), file);
    await rig.act('deleteFile', 'nedap.csv');
    assert.equal(await rig.act('readErrorLog'), 'reset');
    assert.deepEqual(rig.fake.requests.slice(1, 4), [
      ['POST', '/settings.ccf', file],
      ['POST', '/bin', Buffer.from([1, 0xfe])],
      ['DELETE', '/nedap.csv', Buffer.alloc(0)],
    ]);
  });

  it('refuses an answer of over 1 MB or of another kind, and quotes the module’s own error', async () => {
    const rig = await moduleRig({ '/errlog.txt': Buffer.alloc((1 << 20) + 1), getInf: Buffer.from('<html>') });
    await assert.rejects(rig.act('readErrorLog'), { code: 'BAD_FRAME', message: /1 MB/ });
    await assert.rejects(rig.act('identify'), { code: 'BAD_FRAME' });
    await assert.rejects(rig.act('read'), { code: 'REJECTED', message: /400 \(Syntax error\)/ });
  });

  it('never repeats a command whose answer is lost, nor sends those that waited for a dead module', async () => {
    const rig = await moduleRig(
      { getInf: {}, setInd: (_command, response) => void response.destroy(), getStat: () => undefined },
      { timing: { answerMs: 500 } },
    );
    await rig.act('identify');
    await assert.rejects(rig.act('beep'), { code: 'OFFLINE', message: /may have been carried out/ });
    const outcomes = await Promise.allSettled([rig.act('read'), rig.act('write', { output1: true })]);
    assert.deepEqual(
      outcomes.map(({ reason }) => reason.code),
      ['TIMEOUT', 'TIMEOUT'],
    );
    assert.deepEqual(
      rig.fake.requests.map(({ cmdType }) => cmdType),
      ['getInf', 'setInd', 'getStat'],
    );
  });

  it('has a simulator that stays stopped when somebody blows after it was closed', () => {
    const clock = fakeClock();
    const analyser = new SimulatedAlcobarrier();
    analyser.obey({ cmdType: 'startTest' });
    analyser.close();
    analyser.blow('pass');
    assert.equal(clock.countTimers(), 0);
  });
});
