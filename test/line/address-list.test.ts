import assert from 'node:assert/strict';
import { LOOPBACK, readAddressList } from '../../lib/base/address-list';

describe('a list of addresses', () => {
  const matches = (text, hosts, options?) => hosts.filter((host) => readAddressList('allow', text, options)!.has(host));

  it('holds its addresses and ranges, in either notation of an IPv4 peer', () => {
    const inside = ['192.0.2.7', '::ffff:192.0.2.7', '198.51.100.128', '198.51.100.255', '2001:db8::5', '::1'];
    const outside = ['192.0.2.70', '198.51.100.127', '2001:db9::5', 'plc', ''];
    const text = ' 192.0.2.7,198.51.100.130/25; 2001:DB8::/32\n[::1],';
    assert.deepEqual(matches(text, [...inside, ...outside]), inside);
  });

  it('matches a name only as written, in any letter case', () => {
    const hosts = ['plc-1.example', 'plc-1', 'localhost', '127.1'];
    assert.deepEqual(matches('PLC-1.example, 127.0.0.1', hosts, { names: true }), ['plc-1.example']);
  });

  it('names the entry that it cannot read', () => {
    for (const entry of ['192.0.2.256', '192.0.2.0/33', '192.0.2', '192.0.2.*', '192.0.2.1-9', '192.0.2.1:502', '/8']) {
      assert.throws(
        () => readAddressList('allow', `::1, ${entry}`, { names: true }),
        (error: Error) => error.message.includes(`not "${entry}"`),
      );
    }
    assert.throws(() => readAddressList('allow', 'scada'), { code: 'BAD_INPUT' });
  });

  it('is none when empty, and knows loopback', () => {
    assert.equal(readAddressList('allow', ' '), undefined);
    const hosts = ['127.0.0.2', '::ffff:127.0.0.1', '::1', '128.0.0.1', '::2'];
    assert.deepEqual(
      hosts.map((host) => LOOPBACK.has(host)),
      [true, true, true, false, false],
    );
  });
});
