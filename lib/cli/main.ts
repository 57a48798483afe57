#!/usr/bin/env node
import { messageOf } from '../base/errors';
import { check, CHECK_HELP } from './check';
import { IMPORT_HELP, importMap } from './import';
import { printable } from './options';
import { simulate, simulateHelp } from './simulate';

const HELP = `Usage: fieldline COMMAND [--help]

  check FILE        print the profile that a deploy would make of a file, or its faults
  import FILE       turn a register map (CSV, xlsx or Markdown) into a profile
  simulate MODEL    serve a simulated device on a TCP port or a serial port
`;

interface Command {
  run(args: string[]): number | Promise<number>;
  help(): string;
}

const COMMANDS = new Map<string | undefined, Command>([
  ['check', { run: check, help: () => CHECK_HELP }],
  ['import', { run: importMap, help: () => IMPORT_HELP }],
  ['simulate', { run: simulate, help: simulateHelp }],
]);

async function main([name, ...args]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  if (name === 'help' || [name, ...args].some((word) => word === '--help' || word === '-h')) {
    process.stdout.write(command?.help() ?? HELP);
    return 0;
  }
  if (!command) {
    process.stderr.write(name === undefined ? HELP : `There is no command "${printable(name)}".\n\n${HELP}`);
    return 1;
  }
  try {
    return await command.run(args);
  } catch (error) {
    console.error(`${printable(messageOf(error))}\nSee: fieldline ${name} --help`);
    return 1;
  }
}

void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
