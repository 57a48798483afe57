import { rangeCodes, type SensorLimit } from '../sensor-limits';

/** The manual lists no ranges for pyrometers, currents and voltages, so their codes are not checked. */
const RANGES = {
  ...{ thermocoupleL: 10, thermocoupleK: 11, thermocoupleJ: 11, thermocoupleN: 13 },
  ...{ thermocoupleS: 3, thermocoupleB: 1, thermocoupleA1: 1 },
  ...{ rtd50P: 11, rtd100P: 11, rtdPt50: 11, rtdPt100: 11, rtd50M: 6, rtd100M: 6 },
};

const correctionFor: SensorLimit['limitsFor'] = (sensor) => (sensor.startsWith('pyrometer') ? undefined : [-9.9, 9.9]);

export const LIMITS: SensorLimit[] = [1, 2, 3, 4, 5, 6].flatMap((n) => [
  { sensor: `sensorType${n}`, setting: `sensorRange${n}`, limitsFor: rangeCodes(RANGES) },
  { sensor: `sensorType${n}`, setting: `sensorCorrection${n}`, limitsFor: correctionFor },
]);
