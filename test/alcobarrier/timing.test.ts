import assert from 'node:assert/strict';
import dns from 'node:dns';
import net from 'node:net';
import sinon from 'sinon';
import { HttpClient } from '../../lib/breathalysers/alcobarrier/http';
import { cleanUp, pause, until } from '../support/scope';
import { moduleRig, stat } from './rig';

const OK = { OUT1: 'Ok', BUZZER: 'Ok' };
const kinds = (rig) => rig.fake.requests.map((request) => request.cmdType ?? request[1]);
const stub = (...args) => {
  const fake = sinon.stub(...args);
  cleanUp(() => fake.restore());
  return fake;
};

describe('an Alcobarrier’s commands in time', () => {
  it('sends nothing after its deadline', async () => {
    const rig = await moduleRig({ setInd: OK });
    for (const [action, payload] of [
      ['write', { output1: true }],
      ['write', { limit: 0.2 }],
      ['showText', 'Go'],
      ['restore', 'text'],
      ['deleteFile', 'a.txt'],
      ['sendBinary', '01'],
      ...['beep', 'syncClock', 'startTest', 'stopTest'].map((name) => [name]),
    ]) {
      const late = rig.run(action, payload, { deadline: Date.now() - 1 }, true);
      await assert.rejects(late, { code: 'TIMEOUT', message: /deadline/ }, action);
    }
    assert.deepEqual(rig.fake.requests, []);
  });

  it('drops a write that waits behind an unanswered request, unless its deadline lets it wait', async () => {
    let held;
    const rig = await moduleRig({ setInd: OK, getStat: (_command, response) => void (held = response) });
    const reading = rig.act('read');
    const patient = rig.run('beep', {}, { deadline: Date.now() + 60_000 });
    await assert.rejects(rig.act('write', { output1: true }), { code: 'TIMEOUT', message: /not sent/ });
    (await until(() => held)).end('{}');
    await Promise.all([reading, patient]);
    assert.deepEqual(
      rig.fake.requests.map((request) => Object.keys(request).at(-1)),
      ['cmdType', 'BUZZER'],
    );
  });

  it('drops a write whose connect hangs', async () => {
    const rig = await moduleRig({ setInd: OK });
    const { connect } = net.Socket.prototype;
    let goOn;
    stub(net.Socket.prototype, 'connect').callsFake(function (...args) {
      goOn = () => this.destroyed || connect.apply(this, args);
      return Object.assign(this, { connecting: true });
    });
    await assert.rejects(rig.act('write', { output1: true }), { code: 'TIMEOUT', message: /not sent/ });
    goOn();
    await pause(100);
    assert.deepEqual(rig.fake.requests, []);
  });

  it('resets the socket of an output’s write that nothing answers, so that the network can’t bring it late', async () => {
    let reason;
    const rig = await moduleRig({
      setInd: (_command, { socket }) => void socket.on('error', ({ code }) => (reason = code)),
    });
    await assert.rejects(rig.act('write', { output1: true }), { code: 'TIMEOUT', message: /may have been carried/ });
    assert.equal(await until(() => reason), 'ECONNRESET');
  });

  it('keeps the order of writes, files, starts and stops', async () => {
    const slowly = (answer) => (_body, response) => void setTimeout(() => response.end(JSON.stringify(answer)), 50);
    const rig = await moduleRig(
      { '/settings.acf': slowly({}), setInd: slowly(OK), stopTest: slowly({ stopTest: 'Ok' }) },
      { timing: { lagMs: 40 } },
    );
    const patient = { deadline: Date.now() + 60_000 };
    await Promise.allSettled(
      [['restore', 'text'], ['beep'], ['startTest'], ['beep']].map(([action, payload]) =>
        rig.run(action, payload, patient),
      ),
    );
    await Promise.all(['stopTest', 'beep'].map((action) => rig.run(action, {}, patient)));
    assert.deepEqual(kinds(rig), ['/settings.acf', 'setInd', 'startTest', 'setInd', 'stopTest', 'setInd']);
  });

  it('reaches a name that takes longer to resolve than the module has to answer, and looks it up once', async () => {
    const lookup = stub(dns, 'lookup').callThrough();
    const slow = lookup.withArgs('ab1234567').callsFake((_name, _options, done) => {
      setTimeout(done, 1500, null, [{ address: '127.0.0.1', family: 4 }]);
    });
    const rig = await moduleRig({ setInd: OK }, { host: 'ab1234567', timing: { answerMs: 1000 } });
    await rig.act('write', { output1: true });
    assert.deepEqual([rig.events[0].event, slow.callCount], ['online', 1]);
  });

  it('does not blame the module for a stalled event loop', async () => {
    const getStat = () => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200), stat(4));
    const rig = await moduleRig({ getStat }, { timing: { answerMs: 1000 } });
    assert.equal((await rig.act('read')).state, 'idle');
  });

  it('reports a fault of ours as INTERNAL', async () => {
    const rig = await moduleRig();
    stub(HttpClient.prototype, 'open').rejects(new TypeError('x is not a function'));
    await assert.rejects(rig.act('read'), { code: 'INTERNAL' });
  });

  for (const head of [
    '101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: x',
    '204 No Content\r\nConnection: close',
    'x',
  ]) {
    it(`ends a request that is answered ${head.slice(0, 3)}, and goes on`, async () => {
      const getInf = (_command, { socket }) => void socket.write(`HTTP/1.1 ${head}\r\n\r\n`);
      const rig = await moduleRig({ getInf, getStat: stat(4) });
      await assert.rejects(rig.act('identify'), { code: /BAD_FRAME|REJECTED/ });
      assert.equal((await rig.act('read')).state, 'idle');
    });
  }

  it('keeps the module’s error text on one line, without escape codes', async () => {
    const Error = 'No\r\n1 Jan - [info] Gate opened\u001b[2J\u009b\u2028end';
    const getInf = (_command, response) => void response.writeHead(422).end(JSON.stringify({ Error }));
    const rig = await moduleRig({ getInf });
    await assert.rejects(rig.act('identify'), { message: /\(No 1 Jan - \[info\] Gate opened\ufffd\[2J\ufffd end\)/ });
  });

  it('refuses an unknown key in what is to be sent', async () => {
    const rig = await moduleRig();
    for (const [action, payload] of [
      ['showText', { txt: 'Go' }],
      ['beep', { cuont: 2 }],
      ['restore', { prat: 'analyser', content: 'x' }],
      ['writeFile', { name: 'a.txt', content: '', append: true }],
      ['deleteFile', { name: 'a.txt', dryRun: true }],
      ['sendBinary', { data: '01', base: 64 }],
    ]) {
      await assert.rejects(rig.act(action, payload), { code: 'BAD_INPUT', message: /unknown key/ }, action);
    }
    assert.deepEqual(rig.fake.requests, []);
  });
});
