import { resolve } from 'node:path';
import type { Node, NodeAPI, NodeMessage, NodeStatus } from 'node-red';
import { badInput, closedError, messageOf, toFieldError } from '../../lib/base/errors';
import { isEmpty, isRecord, readNames, readText, show } from '../../lib/base/input';
import { SerialQueue } from '../../lib/base/serial-queue';
import { appendRecords } from '../../lib/operations/csv/append';
import type { Row } from '../../lib/operations/csv/rows';
import type { Config } from '../common/config';

const QUEUE = { size: 1000, refusal: '1000 messages are already waiting for the file. Send fewer.' };
const MAX_RECORDS = 10_000;
const SAVED: NodeStatus = { fill: 'green', shape: 'dot', text: 'field-csv-file.saved' };
const FAILED: NodeStatus = { fill: 'red', shape: 'ring', text: 'field-csv-file.failed' };

function recordsIn({ payload }: NodeMessage): Row[] {
  if (Array.isArray(payload) && payload.length <= MAX_RECORDS && Array.from(payload).every(isRecord)) {
    return payload as Row[];
  }
  throw badInput(`The payload must be a list of at most ${MAX_RECORDS} records, not ${show(payload)}.`);
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('field-csv-file', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    const queue = new SerialQueue(QUEUE);
    const { fileWorkingDirectory, userDir = '.' } = RED.settings as { fileWorkingDirectory?: string; userDir?: string };

    const save = async (msg: NodeMessage): Promise<void> => {
      const name = readText('filename', isEmpty(config.filename) ? msg.filename : config.filename).trim();
      const path = resolve(fileWorkingDirectory ?? userDir, name);
      const options = { columns: readNames('columns', config.columns), repeated: msg.repeated === true };
      const records = recordsIn(msg);
      if (records.length > 0) await queue.run(() => appendRecords(path, records, options));
    };

    this.on('input', (msg, send, done) => {
      save(msg)
        .then(
          () => {
            this.status(SAVED);
            send(msg);
            done();
          },
          (error: unknown) => {
            this.status(FAILED);
            done(toFieldError(error));
          },
        )
        // Node-RED copies the message for the nodes that follow, and throws at one that it can't.
        .catch((error: unknown) => this.error(`The message could not be passed on: ${messageOf(error)}`));
    });
    this.on('close', (_removed: boolean, done: () => void) => {
      queue.failWaiting(closedError());
      void queue.run(() => Promise.resolve(done()));
    });
  });
};
