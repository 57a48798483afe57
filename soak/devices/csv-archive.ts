// A Disk 250M's archive, saved through a named cursor into a folder that comes and goes. Each record must be there once.
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { builtinProfile } from '../../lib/devices/catalogue';
import { tempDir } from '../../test/support/programs';
import type { Device, World } from '../world';
import { POLLED, simulatedUnit } from './modbus';

/** Reading one of these moves the recorder's pointer. */
const [NEWEST, OLDEST, PREVIOUS, NEXT] = [0x10, 0x16, 0x1c, 0x22];
const RING = 500;
/** It records no more while this many are unsaved, so none is overwritten. */
const MOST_UNSAVED = 5;

/** The record's number is its value. */
function recordOf(number: number, periodMs: number): Buffer {
  const [year, month, day, ...time] = new Date(Date.UTC(2020, 0) + number * periodMs).toISOString().split(/\D/);
  const record = Buffer.alloc(12);
  record.write([...time.slice(0, 3), day, month, year.slice(2)].join(''), 'hex');
  record.writeFloatLE(number, 6);
  return record;
}

export function recorder({ chance, ledger }: World): Device {
  const { farEnd, simulator } = simulatedUnit('tcp', 1, builtinProfile('disk-250m', {}));
  const periodMs = Number(simulator.memory.get('archivePeriod')) * 1000;
  let [newest, pointer, saved] = [1, 1, 0];
  simulator.beforeRead = ({ table, address }) => {
    const oldest = Math.max(1, newest - RING);
    const wanted = { [NEWEST]: newest, [OLDEST]: oldest, [PREVIOUS]: pointer - 1, [NEXT]: pointer + 1 }[address];
    if (table !== 'input' || wanted === undefined) return;
    pointer = Math.max(oldest, Math.min(newest, wanted));
    simulator.memory.write(table, address, recordOf(pointer, periodMs));
  };

  const folder = join(tempDir(), 'disk');
  const [filename, away] = [join(folder, 'archive.csv'), `${folder}-away`];
  mkdirSync(folder);
  const mount = () => existsSync(away) && renameSync(away, folder);

  const props = [{ p: 'action', v: 'readArchive', vt: 'str' }, { p: 'payload' }];
  const payload = JSON.stringify({ cursorName: 'csv', confirmTimeout: 1000 });
  const confirm = [{ t: 'set', p: 'action', pt: 'msg', to: 'confirmBatch', tot: 'str' }];
  const isBatch = { property: 'batch', rules: [{ t: 'nnull' }] };
  return {
    farEnd,
    node: {
      type: 'modbus-device',
      ...POLLED,
      profile: ':profile',
      interval: 0,
      framing: 'tcp',
      timeZone: 'UTC',
      wires: [[], [':batches'], []],
    },
    companions: [
      { id: ':profile', type: 'device-profile', source: 'builtin', model: 'disk-250m' },
      { id: ':start', type: 'inject', repeat: 0.2, props, payload, payloadType: 'json', wires: [[':']] },
      { id: ':batches', type: 'switch', ...isBatch, wires: [[':file']] },
      { id: ':file', type: 'field-csv-file', filename, columns: 'value, time', wires: [[':confirm']] },
      { id: ':unsaved', type: 'catch', scope: [':file'], wires: [[':confirm']] },
      { id: ':confirm', type: 'change', rules: confirm, wires: [[':']] },
    ],
    input: () => ({ action: chance.next() < 0.03 ? 'cancel' : 'describe' }),
    step() {
      if (newest - saved < MOST_UNSAVED && chance.next() < 0.2) newest++;
      if (chance.next() < 0.05) mount();
      else if (chance.next() < 0.01 && existsSync(folder)) renameSync(folder, away);
    },
    judge() {},
    judgeCompanion(name, msg) {
      if (name === 'unsaved') ledger.count('batches that found no folder');
      if (name !== 'file') return;
      ledger.count(`batches saved as CSV${msg.repeated ? ' when they came again' : ''}`);
      saved = msg.payload.at(-1).value;
      // Without its id the confirmation is lost, and a batch that is in the file comes again.
      if (chance.next() < 0.15) delete msg.batch;
    },
    amiss() {
      mount();
      const rows = existsSync(filename) ? readFileSync(filename, 'utf8').split('\r\n').slice(1, -1) : [];
      const rowOf = (number: number) => `${number},${new Date(Date.UTC(2020, 0) + number * periodMs).toISOString()}`;
      const wrong = rows.findIndex((row, index) => row !== rowOf(index + 1));
      if (wrong >= 0) return `the CSV file has ${rows[wrong]} in place of record ${wrong + 1}`;
      return rows.length !== newest && `the CSV file has ${rows.length} of ${newest} records`;
    },
  };
}
