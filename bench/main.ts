// npm run bench [-- JOB...]: prints a Markdown table, row by row.
import { cpus } from 'node:os';
import { runCleanUps } from '../test/support/scope';
import { JOBS } from './jobs';

async function main(names: string[]): Promise<void> {
  const unknown = names.find((name) => !(name in JOBS));
  if (unknown) throw new Error(`There is no job ${unknown}. The jobs are ${Object.keys(JOBS).join(', ')}.`);
  console.log(`Node.js ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  console.log('| job | node-red-contrib-modbus | Fieldline |\n| --- | --- | --- |');
  for (const name of names.length > 0 ? names : Object.keys(JOBS)) {
    try {
      for (const [job, peer, ours] of await JOBS[name]()) {
        console.log(`| ${job} | ${peer} | ${ours} |`);
      }
    } finally {
      await runCleanUps();
    }
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
