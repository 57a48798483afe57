import { once } from 'node:events';
import { connect } from 'node:net';
import { cleanUp, until } from '../support/scope';

/** A client on loopback. `take(n)` waits for the next n bytes. `from` is another loopback address to come from. */
export async function dial(port: number, from = '127.0.0.1') {
  const socket = connect({ port, host: '127.0.0.1', localAddress: from, noDelay: true });
  cleanUp(() => socket.destroy());
  let unread = Buffer.alloc(0);
  socket.on('error', () => undefined).on('data', (chunk) => (unread = Buffer.concat([unread, chunk])));
  await once(socket, 'connect');
  return {
    socket,
    unread: () => unread,
    hungUp: () => until(() => socket.closed),
    async take(length: number) {
      await until(() => unread.length >= length);
      const taken = unread.subarray(0, length);
      unread = unread.subarray(length);
      return taken;
    },
  };
}
