import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FieldError } from '../lib/base/errors';
import { archiveAction } from '../lib/operations/archive';
import { appendRecords } from '../lib/operations/csv/append';
import { CursorFiles } from '../lib/operations/cursor-files';
import { NamedCursors } from '../lib/operations/named-cursors';
import { deploy, helper } from './support/flow';
import { actionContext } from './support/modbus';
import { tempDir } from './support/programs';
import { cleanUp, until } from './support/scope';

/** A device with the records 0 to 249. Each download is by a new node, as after a restart. */
function device() {
  const folder = tempDir();
  const self = { folder, failAt: -1, actions: undefined };
  const archive = archiveAction(async function* ({ cursor }) {
    for (let n = Number(cursor ?? 0); n < 250; n++) {
      if (n === self.failAt) throw new FieldError('TIMEOUT', 'No answer.');
      yield { record: { timestamp: n }, cursor: String(n + 1) };
    }
  });
  const ask = (name, msg, more = {}) => self.actions[name].run(msg.payload, { ...actionContext(), msg, ...more });
  /** `answer` gives what the flow adds to a batch that it sends back, or nothing to keep it. */
  const download = async (payload = {}, answer = (_index) => ({})) => {
    self.actions = new NamedCursors(new CursorFiles(folder)).actionsFor(archive, 'a');
    const batches = [];
    const sendPart = (part) => {
      const added = answer(batches.length);
      batches.push([part.payload[0].timestamp, part.payload.length, part.repeated]);
      self.last = part;
      if (added) void ask('confirmBatch', { ...part, ...added });
    };
    const msg = { payload: { cursorName: 'x', ...payload } };
    const outcome = await ask('readArchive', msg, { sendPart }).catch((error) => error);
    return { batches, error: outcome.message };
  };
  return Object.assign(self, { ask, download });
}

describe('a named cursor', () => {
  it('moves only with a confirmed batch, and tells of records that were sent before', async () => {
    const recorder = device();
    const first = await recorder.download({}, (index) => (index === 1 ? { error: { message: 'No room.' } } : {}));
    assert.match(first.error, /did not save a batch: No room\. The batch comes again/);
    recorder.failAt = 130;
    assert.deepEqual(await recorder.download(), { batches: [[100, 30, true]], error: 'No answer.' });
    recorder.failAt = -1;
    assert.deepEqual((await recorder.download()).batches.flat(), [130, 100, true, 230, 20, false]);
    assert.deepEqual((await recorder.download()).batches, []);
    assert.equal((await recorder.download({ cursorName: 'y' })).batches.length, 3);
    await recorder.ask('resetCursor', { cursorName: 'x' });
    assert.equal((await recorder.download()).batches.length, 3);
  });

  it('stays when the flow is silent, and refuses a late word and a second download', async () => {
    const recorder = device();
    const running = recorder.download({ confirmTimeout: 20 }, () => undefined);
    await assert.rejects(recorder.ask('readArchive', { cursorName: 'x' }), /under way/);
    assert.match((await running).error, /confirmBatch within 20 ms/);
    await assert.rejects(recorder.ask('confirmBatch', recorder.last), { code: 'REJECTED' });
    assert.deepEqual((await recorder.download()).batches[0], [0, 100, true]);
  });

  it('begins at a cursor that the flow kept, reads format 1, and refuses a damaged file', async () => {
    const { download, folder } = device();
    assert.deepEqual((await download({ cursor: '250' })).batches, []);
    assert.deepEqual((await download({ cursor: '240' })).batches, []);
    const path = join(folder, readdirSync(folder)[0]);
    writeFileSync(path, '{"format":1,"key":"a x","cursor":"245","unconfirmed":2}');
    assert.deepEqual((await download()).batches, [[245, 5, true]]);
    writeFileSync(path, '');
    assert.match((await download()).error, /is damaged/);
  });

  it('stays when the node is redeployed while a batch is out', async function () {
    this.timeout(30_000);
    helper.settings({ userDir: tempDir() });
    cleanUp(() => helper.settings({}));
    const firstBatch = async () => {
      const { d, unload } = await deploy([
        { id: 'line', type: 'field-connection', transport: 'simulated' },
        { id: 'p', type: 'device-profile', model: 'disk-250m' },
        { id: 'd', type: 'modbus-device', connection: 'line', profile: 'p', interval: 0, unitId: '4=oven' },
      ]);
      d.node.receive({ action: 'readArchive', cursorName: 'x', unitId: 'oven' });
      const { repeated, topic } = await until(() => d.replies[0]);
      await unload();
      return [repeated, topic, d.replies.length, d.endings.map(({ error }) => error.code)];
    };
    assert.deepEqual(await firstBatch(), [false, 'disk-250m/oven', 1, ['CLOSED']]);
    assert.deepEqual(await firstBatch(), [true, 'disk-250m/oven', 1, ['CLOSED']]);
  });

  it('works on every device with an archive', async function () {
    this.timeout(90_000);
    const userDir = tempDir();
    helper.settings({ userDir });
    cleanUp(() => helper.settings({}));
    const models = ['disk-250m', 'ph-4122', 'sgm-eris'];
    const flow = await deploy([
      ...models.flatMap((id) => [
        { id: `${id}-line`, type: 'field-connection', transport: 'simulated' },
        { id: `${id}-p`, type: 'device-profile', model: id },
        { id, type: 'modbus-device', connection: `${id}-line`, profile: `${id}-p`, interval: 0 },
      ]),
      { id: 'module', type: 'alcobarrier-connection', simulated: true },
      { id: 'alcobarrier', type: 'alcobarrier', connection: 'module' },
    ]);
    const check = async (id) => {
      const { node, replies, errors } = flow[id];
      helper.getNode(`${id}-1`).on('input', (msg) => msg.batch && node.receive({ ...msg, action: 'confirmBatch' }));
      const payload = { cursorName: 'x', to: Date.now() + 2000 };
      for (const run of [1, 2]) {
        node.receive({ action: 'readArchive', payload });
        await until(() => errors.length > 0 || replies.filter(({ complete }) => complete).length === run, 60_000);
      }
      const records = replies.filter(({ batch }) => batch).flatMap((msg) => msg.payload.map(JSON.stringify));
      assert.deepEqual(errors, []);
      assert.ok(records.length > 0 && new Set(records).size === records.length, id);
    };
    await Promise.all([...models, 'alcobarrier'].map(check));
    assert.equal(readdirSync(join(userDir, 'fieldline-cursors')).length, 4);
  });
});

describe('a CSV file', () => {
  const records = [0, 1, 1, 2].map((value) => ({ timestamp: 1000 * value, value, unit: '°C' }));
  const rows = [0, 1, 1, 2].map((value) => `1970-01-01T00:00:0${value}.000Z,${value},°C,good\r\n`);
  const whole = `time,value,unit,quality\r\n${rows.join('')}`;
  const after = async (before, added = records, options = {}) => {
    const path = join(tempDir(), 'a.csv');
    writeFileSync(path, before);
    await appendRecords(path, added, { columns: undefined, repeated: false, ...options });
    return readFileSync(path, 'utf8');
  };

  it('is made whole by a repeated batch, at whichever byte its write was cut', async () => {
    const bytes = Buffer.from(whole);
    for (let cut = 0; cut <= bytes.length; cut++) {
      assert.equal(await after(bytes.subarray(0, cut), records, { repeated: true }), whole, `cut at ${cut}`);
    }
  });

  it('takes equal records of a new batch as new', async () => {
    assert.equal(await after(whole), whole + rows.join(''));
  });

  it('keeps text as text, and says which value is not good', async () => {
    const record = { a: '=1+1', b: 'x,"y"\nz', c: -1, d: null, quality: { d: 'sensorBreak' } };
    const columns = ['a', 'b', 'c', 'd', 'quality'];
    assert.equal(await after('', [record], { columns }), `${columns}\r\n'=1+1,"x,""y"" z",-1,,d: sensorBreak\r\n`);
  });

  it('follows the columns of a file that was saved again, or names the one that it lacks', async () => {
    const saved = '\ufeff"value",time\n5,x';
    const added = await after(saved, records.slice(0, 1), { columns: ['time', 'value'] });
    assert.equal(added, `${saved}\r\n0,1970-01-01T00:00:00.000Z\r\n`);
    await assert.rejects(after('time;value\r\n'), /has no column "unit": it begins with "time;value"/);
    await assert.rejects(after('notes'), /holds something else/);
  });

  const record = { timestamp: 0, value: 1.5, unit: '°C' };
  const TIME = '1970-01-01T00:00:00.000Z';
  const HEAD = 'time,value,unit,quality';
  // prettier-ignore
  const saved = {
    'semicolons and decimal commas': ['time;value;unit;quality\r\nx;2,5;;\r\n', `${TIME};1,5;°C;good\r\n`],
    'semicolons and decimal points': ['time;value;unit;quality\r\nx;2.5;;\r\n', `${TIME};1.5;°C;good\r\n`],
    'tabs and Unix line ends': ['time\tvalue\tunit\tquality\n', `${TIME}\t1.5\t°C\tgood\r\n`],
    'a title and capitals': ['Oven 1,,,\r\n\r\nTime,Value,Unit,Quality\r\n', `${TIME},1.5,°C,good\r\n`],
    'only its names, without a line end': [`\ufeff${HEAD}`, `\r\n${TIME},1.5,°C,good\r\n`],
    'only a byte-order mark': ['\ufeff', `${HEAD}\r\n${TIME},1.5,°C,good\r\n`],
    'only an empty row': ['\r\n', `${HEAD}\r\n${TIME},1.5,°C,good\r\n`],
  };
  for (const [title, [before, added]] of Object.entries(saved)) {
    it(`goes on in a file with ${title}`, async () => assert.equal(await after(before, [record]), before + added));
  }

  it('knows the rows of a repeated batch after a spreadsheet has saved them', async () => {
    const before = `time;on;quality;note\r\n"${TIME}";TRUE;good;\r\n${TIME};FALSE;good`;
    const batch = [true, false, null].map((on) => ({ timestamp: 0, on }));
    assert.equal(await after(before, batch, { repeated: true }), `${before}\r\n${TIME};;good;\r\n`);
  });

  it('does not take the mark that it put for a control character for a code page', async () => {
    const before = await after('', [{ ...record, unit: '\x01' }]);
    assert.match(await after(before, [record]), /,\ufffd,good\r\n.*,°C,good\r\n$/);
  });

  it('does not mix encodings', async () => {
    await assert.rejects(after(Buffer.from(whole, 'latin1')), /is not in UTF-8/);
    await assert.rejects(after(Buffer.from(`\ufeff${whole}`, 'utf16le')), /is not in UTF-8/);
  });
});
