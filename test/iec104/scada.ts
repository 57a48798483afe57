// An IEC 104 client that the test plays frame by frame, built without the code under test.
import { bytes, until } from '../support/scope';
import { dial } from '../serving/raw-client';
import { iFrame, sFrame, STARTDT, TESTFR } from './rig';

/** `asdus` are hex texts. It acknowledges each frame while `acknowledges` is set. */
export async function scada(port: number, { from = '127.0.0.1', acknowledges = true, starts = true } = {}) {
  const { socket, hungUp } = await dial(port, from);
  let [pending, sent, taken] = [Buffer.alloc(0), 0, 0];
  const client = {
    socket,
    hungUp,
    acknowledges,
    acknowledged: 0,
    frames: [] as Buffer[],
    asdus: [] as string[],
    controls: [] as number[],
    acknowledge: (count = client.asdus.length) => void socket.write(sFrame((client.acknowledged = count))),
    send: (text: string | Buffer) =>
      void socket.write(iFrame(sent++, client.acknowledged, typeof text === 'string' ? bytes(text) : text)),
    async next(count = 1) {
      await until(() => client.asdus.length >= taken + count);
      return client.asdus.slice(taken, (taken += count));
    },
    /** What has come that was not taken yet, once two test frames have gone there and back. */
    async rest() {
      for (let round = 0; round < 2; round++) {
        const tests = () => client.controls.filter((code) => code === 0x83).length;
        const before = tests();
        socket.write(TESTFR);
        await until(() => tests() > before);
      }
      return client.asdus.slice(taken, (taken = client.asdus.length));
    },
    ask(text: string, count = 1) {
      client.send(text);
      return client.next(count);
    },
  };
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 2 + pending[1]) {
      const frame = pending.subarray(0, 2 + pending[1]);
      pending = pending.subarray(frame.length);
      client.frames.push(frame);
      if (frame[2] & 1) client.controls.push(frame[2]);
      else client.asdus.push(frame.subarray(6).toString('hex'));
    }
    if (client.acknowledges && client.acknowledged < client.asdus.length) client.acknowledge();
  });
  if (starts) socket.write(STARTDT);
  await until(() => !starts || client.controls.includes(0x0b));
  return client;
}

export const plain = (...texts: string[]) => texts.map((text) => text.replace(/\s/g, '').toLowerCase());

/** The numbers in events of type 33, a bit string with a time tag. */
export function numbersIn(asdus: string[]) {
  return asdus
    .map(bytes)
    .filter((asdu) => asdu[0] === 33)
    .flatMap((asdu) => Array.from({ length: asdu[1] }, (_, index) => asdu.readUInt32LE(6 + index * 15 + 3)));
}
