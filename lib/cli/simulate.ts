import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { builtinProfile, driverOf, MODELS } from '../devices/catalogue';
import { simulateElectropribor } from '../electropribor/server';
import { badInput } from '../errors';
import { readChoice, readInteger } from '../input';
import type { SimulatorFactory } from '../line/simulated-transport';
import { readSerialSettings } from '../line/timing';
import { simulateModbus } from '../modbus/server';
import { profileFromFile } from '../profile/load';
import { FRAMINGS } from '../profile/modbus-format';
import type { Profile } from '../profile/profile';
import { type Protocol, PROTOCOLS } from '../profile/sections';
import { TimeZone } from '../time-zone';
import { readSettings } from './options';
import { serveSerial, serveSocket, type Serving } from './serve';

export function simulateHelp(): string {
  return `Usage: fieldline simulate MODEL (--listen PORT | --serial PATH) [options]

Serves a simulated device until it is interrupted. MODEL is a profile file, or one of:
${MODELS.join(', ').replace(/(.{1,100})(?: |$)/g, '  $1\n')}
  --listen PORT      a TCP port; 0 takes a free one
  --host ADDRESS     the address to listen on (127.0.0.1)
  --serial PATH      a serial port, with the model's own line settings unless these are given:
  --baud N  --data-bits N  --parity none|even|odd  --stop-bits N
  --protocol NAME    ${PROTOCOLS.join(', ')} (the first that the model speaks)
  --framing NAME     for Modbus: rtu, ascii or tcp (tcp with --listen, else the model's own)
  --address N        the unit id or station address (1)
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
  set: { type: 'string', multiple: true },
} as const;

type Values = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

const SIMULATORS: Partial<Record<Protocol, (profile: Profile, values: Values) => SimulatorFactory>> = {
  electropribor: (profile, values) =>
    simulateElectropribor({
      profile,
      address: readInteger('--address', values.address, { min: 0, max: 0x7fff, fallback: 1 }),
    }),
  modbus(profile, values) {
    const usualFraming = values.serial === undefined ? 'tcp' : (profile.modbus?.section.framing ?? 'rtu');
    return simulateModbus({
      profile,
      driver: driverOf(profile).modbus ?? {},
      unitId: readInteger('--address', values.address, { min: 1, max: 255, fallback: 1 }),
      framing: readChoice('--framing', values.framing, FRAMINGS, usualFraming),
      zone: new TimeZone(profile.timeZone ?? 'local'),
    });
  },
};

export async function simulate(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: OPTIONS });
  const [model] = positionals;
  if (model === undefined || positionals.length > 1) throw badInput('simulate takes one model.');
  if ((values.listen === undefined) === (values.serial === undefined))
    throw badInput('Give either --listen or --serial.');
  const settings = readSettings(values.set);
  const profile =
    MODELS.includes(model) || !existsSync(model) ? builtinProfile(model, settings) : profileFromFile(model, settings);
  const spoken = PROTOCOLS.filter((each) => profile[each]);
  const protocol = readChoice(`--protocol for ${profile.id}`, values.protocol, spoken, spoken[0]);
  const factory = SIMULATORS[protocol]?.(profile, values);
  if (!factory) throw badInput(`There is no simulator for ${protocol}.`);

  const serving = await serve(factory, profile, values);
  console.log(`Simulating ${profile.id} (${protocol}), listening on ${serving.place}`);
  const interrupted = new Promise<undefined>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve(undefined));
  });
  const reason = await Promise.race([interrupted, serving.lost ?? interrupted]);
  await serving.close();
  if (reason !== undefined) console.error(`The port was lost: ${reason}`);
  return reason === undefined ? 0 : 1;
}

function serve(factory: SimulatorFactory, { line }: Pick<Profile, 'line'>, values: Values): Promise<Serving> {
  if (values.serial === undefined) {
    return serveSocket(factory, values.host, readInteger('--listen', values.listen, { min: 0, max: 65_535 }));
  }
  const given = {
    baudRate: values.baud,
    dataBits: values['data-bits'],
    parity: values.parity,
    stopBits: values['stop-bits'],
  };
  return serveSerial(factory, values.serial, readSerialSettings(given, line));
}
