// Counts readings inside Node-RED and reports to the benchmark over IPC. With `loop`, it answers each with a new request.
module.exports = (RED) => {
  RED.nodes.registerType('bench-probe', function (config) {
    RED.nodes.createNode(this, config);
    let count = 0;
    let heardAt = 0;
    let peakRss = 0;
    let complete;
    const ask = () => this.send({ ...config.request, payload: { ...config.request.payload } });

    this.on('input', (msg) => {
      count += config.countRecords ? msg.payload.length : 1;
      heardAt = Date.now();
      if (config.loop) ask();
      if (msg.complete) complete?.();
    });
    // A node may drop requests until it has connected, so the loop is started until it runs.
    // Not so with `startOnce`: a large flood takes longer than that to go in, and would be sent again on top of itself.
    let started = false;
    const starter = setInterval(() => {
      peakRss = Math.max(peakRss, process.memoryUsage.rss());
      if (Date.now() - heardAt <= 1500 || (started && config.startOnce)) return;
      started = true;
      for (let n = 0; n < (config.loop ?? 0); n++) ask();
    }, 1000);

    const measure = ({ ms }) => {
      const start = { count, cpu: process.cpuUsage(), at: performance.now() };
      peakRss = 0;
      const finish = () => {
        const seconds = (performance.now() - start.at) / 1000;
        const { user, system } = process.cpuUsage(start.cpu);
        const rssMiB = Math.max(peakRss, process.memoryUsage.rss()) / 2 ** 20;
        globalThis.gc();
        const heapMiB = process.memoryUsage().heapUsed / 2 ** 20;
        const counted = count - start.count;
        process.send({
          count: counted,
          seconds,
          rate: counted / seconds,
          cpu: (user + system) / 1e6 / seconds,
          rssMiB,
          heapMiB,
        });
      };
      if (ms) return void setTimeout(finish, ms);
      complete = finish;
      ask();
    };
    process.on('message', measure);
    process.on('disconnect', () => process.exit());
    this.on('close', () => clearInterval(starter));
    process.send('ready');
  });
};
