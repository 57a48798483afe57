import { parseArgs } from 'node:util';
import { badInput } from '../base/errors';
import { readInteger } from '../base/input';
import { readSerialSettings } from '../line/streams/serial-settings';
import { PROTOCOLS } from '../loading/protocols';
import { serveSerial, serveSocket, type Serving } from './serve';
import { type Simulated, SIMULATED_MODELS, simulatorOf } from './simulators';

export function simulateHelp(): string {
  return `Usage: fieldline simulate MODEL (--listen PORT | --serial PATH) [options]

Serves a simulated device until it is interrupted. MODEL is a profile file, or one of:
${SIMULATED_MODELS.join(', ').replace(/(.{1,100})(?: |$)/g, '  $1\n')}
  --listen PORT      a TCP port; 0 takes a free one
  --host ADDRESS     the address to listen on (127.0.0.1)
  --serial PATH      a serial port, with the model's own line settings unless these are given:
  --baud N  --data-bits N  --parity none|even|odd  --stop-bits N
  --protocol NAME    ${PROTOCOLS.join(', ')} (the first that the model speaks);
                     for an IEC 101 model also iec101-balanced or iec104. These three need no MODEL
  --framing NAME     for Modbus: rtu, ascii or tcp (tcp with --listen, else the model's own)
  --address N        the unit id or station address (1); for Modbus also a list, such as 1-20,25
  --blow NAME        for a breathalyser, how each test goes: pass, fail, weak or none
  --set NAME=VALUE   a setting of the profile
`;
}

const OPTIONS = {
  listen: { type: 'string' },
  host: { type: 'string', default: '127.0.0.1' },
  serial: { type: 'string' },
  baud: { type: 'string' },
  'data-bits': { type: 'string' },
  parity: { type: 'string' },
  'stop-bits': { type: 'string' },
  protocol: { type: 'string' },
  framing: { type: 'string' },
  address: { type: 'string' },
  blow: { type: 'string' },
  set: { type: 'string', multiple: true },
} as const;

type Values = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

export async function simulate(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: OPTIONS });
  const [model] = positionals;
  if (positionals.length > 1) throw badInput('simulate takes one model.');
  if ((values.listen === undefined) === (values.serial === undefined))
    throw badInput('Give either --listen or --serial.');
  const simulated = simulatorOf(model, values);
  const serving = await serve(simulated, values);
  console.log(`Simulating ${simulated.name}, listening on ${serving.place}`);
  const interrupted = new Promise<undefined>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve(undefined));
  });
  const reason = await Promise.race([interrupted, serving.lost ?? interrupted]);
  await serving.close();
  if (reason !== undefined) console.error(`The port was lost: ${reason}`);
  return reason === undefined ? 0 : 1;
}

function serve(simulated: Simulated, values: Values): Promise<Serving> {
  if (values.serial === undefined) {
    const port = readInteger('--listen', values.listen, { min: 0, max: 65_535 });
    return 'listen' in simulated
      ? simulated.listen(values.host, port)
      : serveSocket(simulated.factory, values.host, port);
  }
  if ('listen' in simulated) throw badInput(`${simulated.name} has no serial port. Use --listen.`);
  const { factory, line } = simulated;
  const given = {
    baudRate: values.baud,
    dataBits: values['data-bits'],
    parity: values.parity,
    stopBits: values['stop-bits'],
  };
  return serveSerial(factory, values.serial, readSerialSettings(given, line));
}
