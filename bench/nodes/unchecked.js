// The least that a node can do for a read of 10 registers: no queue, no timeout, no check and no names.
const { connect } = process.getBuiltinModule('node:net');

module.exports = (RED) => {
  RED.nodes.registerType('bench-unchecked', function (config) {
    RED.nodes.createNode(this, config);
    const request = Buffer.from('00010000000601030000000a', 'hex');
    const socket = connect({ port: config.port, host: '127.0.0.1', noDelay: true });
    let input;
    this.on('input', (msg) => {
      input = msg;
      socket.write(request);
    });
    socket.on('data', (answer) => {
      input.payload = [];
      for (let at = 9; at < answer.length; at += 2) input.payload.push(answer.readUInt16BE(at));
      this.send(input);
    });
    this.on('close', () => socket.destroy());
  });
};
