// A simulated gas controller with an archive of RECORDS records. Prints its port.
import { serveSocket } from '../lib/cli/serve';
import { builtinProfile } from '../lib/devices/catalogue';
import { simulatedEris } from '../lib/devices/sgm-eris/simulator';
import { simulateModbus } from '../lib/protocols/modbus/server/simulate';
import { deviceOptions } from '../test/support/modbus';

const factory = simulateModbus(deviceOptions(builtinProfile('sgm-eris', { channels: 1 }), { framing: 'tcp' }));
simulatedEris(factory(() => undefined).device).stage({ archiveRecords: process.argv[2] });
serveSocket(factory, '127.0.0.1', 0).then(({ place }) => console.log(place.split(':')[1]));
process.stdin.on('end', () => process.exit()).resume();
