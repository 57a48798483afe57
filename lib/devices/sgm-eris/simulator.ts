import { NO_BYTES } from '../../base/bytes';
import { isEmpty, MAX_DURATION_MS, readInteger, readNames, readNumber } from '../../base/input';
import { ILLEGAL_VALUE } from '../../protocols/modbus/frames/exceptions';
import { DEVICE_ID_INTERFACE, EXCEPTION_FLAG } from '../../protocols/modbus/frames/pdu';
import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import {
  deviceIdFunction,
  type FunctionHandler,
  ExceptionAnswer,
} from '../../protocols/modbus/server/simulator-functions';
import { encodeText } from '../../base/text';
import { ArchiveFormat, channelFile, EVENT_FILE, type EventName, EVENTS } from './archive-format';
import * as functions from './functions';
import { channelsOf, type ErisSettings, settingsOf } from './settings';
import { SimulatedChannel } from './simulated-channel';
import { channelArchive, SimulatedFiles } from './simulated-files';

const IDENTIFICATION = ['ООО Эрис', '110.00', 'v.1.00', '5791', 'СГМ Эрис', '130', 'Газоанализатор'];
const USUAL_RECORDS = 240;
const MAX_RECORDS = 1_000_000;
/** Past this the event archive begins anew. */
const MAX_EVENT_BYTES = 65_536;
const UPDATE_MS = 100;
const RESTART_MS = 2000;
const STATE_REGISTER = 5;
/** A channel's flags that have another name in the controller's state. */
const SUMMARY: Record<string, string> = { sensorBreak: 'failure', adcFault: 'failure', sensorFault: 'failure' };

const controllers = new WeakMap<ModbusSimulator, SimulatedEris>();

/** The controller that this simulator plays; the first call sets it up. */
export function simulatedEris(simulator: ModbusSimulator): SimulatedEris {
  const controller = controllers.get(simulator) ?? new SimulatedEris(simulator);
  controllers.set(simulator, controller);
  return controller;
}

class SimulatedEris {
  readonly files: SimulatedFiles;
  private readonly settings: ErisSettings;
  private readonly format: ArchiveFormat;
  private readonly channels: SimulatedChannel[];
  private readonly comments = new Map<number, Buffer>();
  private clockLeadMs = 0;
  private muted = false;
  private updateAt = 0;
  private silentUntil = 0;

  constructor(private readonly simulator: ModbusSimulator) {
    const settings = (this.settings = settingsOf(simulator.profile));
    this.format = new ArchiveFormat(settings, simulator.zone);
    this.channels = channelsOf(settings).map((number) => new SimulatedChannel(number, simulator.memory));
    this.files = new SimulatedFiles(settings.firstPortion, (name) => this.beginArchives(0, name));
    for (const { number, sensor } of this.channels) {
      this.comments.set(number - 1 + settings.firstChannel, Buffer.from(sensor.place));
    }
    this.beginArchives(USUAL_RECORDS);
    this.log('powerOn');

    const handlers = [...simulator.functions, ...this.files.handlers(), ...this.handlers()];
    for (const [code, handler] of handlers) {
      simulator.functions.set(code, (request) => (Date.now() < this.silentUntil ? undefined : handler(request)));
    }
    simulator.beforeRead = () => this.update();
    simulator.afterWrite = ({ address }) => {
      if (address !== STATE_REGISTER) return;
      this.muted = true;
      this.updateAt = 0;
      this.log(
        'muted',
        this.channels.find(({ flags }) => flags.length > 0),
      );
    };
  }

  /** Carries out the `simulate` action. */
  stage({ archiveRecords, channel: number, value, state, duration }: Record<string, unknown>): void {
    if (!isEmpty(archiveRecords)) {
      return this.beginArchives(readInteger('archiveRecords', archiveRecords, { min: 0, max: MAX_RECORDS }));
    }
    const index = readInteger('channel', number, { min: 1, max: this.channels.length, fallback: 1 }) - 1;
    const channel = this.channels[index] as SimulatedChannel;
    const flags = readNames('state', state) ?? [];
    this.simulator.map.points.get(`state${channel.number}`).toRaw(flags);
    const fallback = (flags.length > 0 ? channel.sensor.usual : channel.alarming) / 10;
    const tenths = Math.round(10 * readNumber('value', value, { min: 0, max: 6553.5, fallback }));
    const until = Date.now() + readInteger('duration', duration, { min: 0, max: MAX_DURATION_MS, fallback: 15_000 });
    channel.staged = { tenths, flags, until };
    this.updateAt = 0;
  }

  private beginArchives(records: number, only?: string): void {
    for (const channel of this.channels) {
      const name = channelFile(channel.number);
      if ((only ?? name) === name) this.files.byName.set(name, channelArchive(channel, this.format, records));
    }
  }

  private update(): void {
    const now = Date.now();
    if (now < this.updateAt) return;
    this.updateAt = now + UPDATE_MS;
    for (const channel of this.channels) {
      const before = channel.flags;
      channel.update(now);
      const raised = EVENTS.filter((event) => channel.flags.includes(event) && !before.includes(event));
      if (raised.length > 0) this.muted = false;
      for (const event of raised) this.log(event, channel);
      if (before.length > 0 && channel.flags.length === 0) this.log('normal', channel);
    }
    const flags = this.channels.flatMap((channel) => channel.flags.map((flag) => SUMMARY[flag] ?? flag));
    this.muted &&= flags.length > 0;
    if (this.muted) flags.push('muted');
    const known = Object.values(this.simulator.map.points.get('state').spec.flags ?? {});
    const summary = known.filter((flag) => flags.includes(flag));
    this.simulator.memory.set('state', summary);
  }

  private log(event: EventName, channel?: SimulatedChannel): void {
    const file = this.files.byName.get(EVENT_FILE);
    const start =
      file && file.length < MAX_EVENT_BYTES
        ? [file.subarray(0, file.length)]
        : this.channels.map(({ number, sensor }) => this.format.encodeHeader(number, sensor.config, sensor.thresholds));
    const note = this.format.encodeNote(Date.now(), channel?.number ?? 1, channel?.tenths ?? 0, event);
    this.files.byName.set(EVENT_FILE, Buffer.concat([...start, note]));
  }

  private handlers(): [number, FunctionHandler][] {
    const { zone } = this.simulator;
    const deviceId = deviceIdFunction(IDENTIFICATION.map((text) => encodeText(text, this.settings.encoding)));
    const identify: FunctionHandler = (request) => {
      try {
        return deviceId(request);
      } catch (error) {
        const code = error instanceof ExceptionAnswer ? error.code : ILLEGAL_VALUE;
        return Buffer.of(43 | EXCEPTION_FLAG, DEVICE_ID_INTERFACE, code);
      }
    };
    const readComment: FunctionHandler = (request) => {
      if (request.length !== 2) throw new ExceptionAnswer(ILLEGAL_VALUE);
      const text = this.comments.get(request.readUInt8(1)) ?? NO_BYTES;
      return Buffer.of(...request, text.length, ...text);
    };
    const writeComment: FunctionHandler = (request) => {
      const text = Buffer.from(request.subarray(3));
      if (request[2] !== text.length || text.length > functions.COMMENT_BYTES) throw new ExceptionAnswer(ILLEGAL_VALUE);
      this.comments.set(request.readUInt8(1), text);
      return request.subarray(0, 3);
    };
    const setClock: FunctionHandler = (request) => {
      const time = functions.decodeClock(request.subarray(1), zone);
      if (time === null) throw new ExceptionAnswer(ILLEGAL_VALUE);
      this.clockLeadMs = time - Date.now();
      return request.subarray(0, 1);
    };
    const restart: FunctionHandler = () => {
      this.files.close();
      this.silentUntil = Date.now() + RESTART_MS;
      this.log('powerOn');
      return undefined;
    };
    const clock = (): Buffer => functions.encodeClock(Date.now() + this.clockLeadMs, zone);
    return [
      [8, (request) => request],
      [43, identify],
      [functions.READ_COMMENT, readComment],
      [functions.WRITE_COMMENT, writeComment],
      [functions.READ_CLOCK, () => Buffer.of(functions.READ_CLOCK, ...clock())],
      [functions.SET_CLOCK, setClock],
      [functions.RESTART, restart],
    ];
  }
}
