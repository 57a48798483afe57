format: 1
id: aet
title: {en: AET100 to AET400 power transducer, ru: Многофункциональный преобразователь АЕТ100–АЕТ400}
maker: {en: Alekto, ru: Алекто}
kind: transducer
timeZone: UTC

settings:
  model:
    title: {en: "Model, for its set of quantities", ru: "Модель, определяющая набор величин"}
    type: choice
    default: AET400
    options:
      - {value: AET100, title: "AET100: U, I"}
      - {value: AET200, title: "AET200: U, I, P"}
      - {value: AET300, title: "AET300: U, I, P, Q"}
      - {value: AET400, title: "AET400: U, I, P, Q, S, f"}
    assumed: true
  voltageScale:
    <<: &scale {type: number, default: 0, min: 0, max: 1000000}
    title: {en: "Volts in one count (0: give counts)", ru: "Вольт на единицу кода (0: выдавать код)"}
  lineVoltageScale:
    <<: *scale
    title: {en: "Volts in one count of a line voltage (0: as for a phase)", ru: "Вольт на единицу кода междуфазного напряжения (0: как для фазного)"}
  currentScale:
    <<: *scale
    title: {en: "Amperes in one count (0: give counts)", ru: "Ампер на единицу кода (0: выдавать код)"}
  powerScale:
    <<: *scale
    title: {en: "Watts, vars or volt-amperes in one count (0: give counts)", ru: "Вт, вар или В·А на единицу кода (0: выдавать код)"}
  totalPowerScale:
    <<: *scale
    title: {en: "The same for a three-phase total (0: as for a phase)", ru: "То же для трёхфазной мощности (0: как для фазной)"}
  frequencyScale:
    <<: *scale
    title: {en: "Hertz in one count (0: give counts)", ru: "Герц на единицу кода (0: выдавать код)"}
  voltageRatio:
    <<: &ratio {type: number, default: 1, min: 0.001, max: 1000000}
    title: {en: Voltage transformer ratio, ru: Коэффициент трансформации напряжения}
  currentRatio:
    <<: *ratio
    title: {en: Current transformer ratio, ru: Коэффициент трансформации тока}
  signedPowers:
    title: {en: Active and reactive powers are signed, ru: Активная и реактивная мощности имеют знак}
    type: boolean
    default: true
    assumed: true
  firstAddress:
    title: {en: Address of the first measurement, ru: Адрес первой измеряемой величины}
    type: integer
    default: 0
    min: 0
    max: 0xFFE2
  clockAddress:
    title: {en: Address of the clock, ru: Адрес часов}
    type: integer
    default: 0x1E
    min: 0
    max: 0xFFFC

modbus:
  functions: [4, 16]
  maxRead: 100
  maxWrite: 100
  exceptions:
    1: the transducer has only functions 4 and 16
    2: the transducer has no such register. Check the model, the RTC option, and whether its addresses were moved
    3: the transducer does not take this value
    4: the transducer failed while carrying out the request
  clock: clock

  points:
    clock:
      title: {en: Clock (RTC option), ru: Часы (опция RTC)}
      table: input
      address: =clockAddress
      writeAddress: =clockAddress
      type: datetime
      layout: "millisecond:16 hour:8 minute:8 month:8 weekday:3 day:5 zero:8 year:8"
      writable: true
      poll: false

  # The manual gives no scales, so a quantity is in counts until its scale is set.
  groups:
    - table: input
      scale: =voltageScale * voltageRatio || null
      unit: "=voltageScale ? 'V' : 'counts'"
      simulate: {min: =228 * voltageRatio, max: =232 * voltageRatio}
      points:
        voltageA: {address: =firstAddress + 0x00, title: {en: Voltage of phase A, ru: Напряжение фазы А}}
        voltageB: {address: =firstAddress + 0x01, title: {en: Voltage of phase B, ru: Напряжение фазы В}}
        voltageC: {address: =firstAddress + 0x02, title: {en: Voltage of phase C, ru: Напряжение фазы С}}
        zeroSequenceVoltage: {address: =firstAddress + 0x03, simulate: 0, title: {en: Zero-sequence voltage, ru: Напряжение нулевой последовательности}}
        averageVoltage: {address: =firstAddress + 0x1B, title: {en: Average of the phase voltages, ru: Среднее фазное напряжение}}

    - table: input
      scale: =currentScale * currentRatio || null
      unit: "=currentScale ? 'A' : 'counts'"
      simulate: {min: =3.9 * currentRatio, max: =4.1 * currentRatio}
      points:
        currentA: {address: =firstAddress + 0x04, title: {en: Current of phase A, ru: Ток фазы А}}
        currentB: {address: =firstAddress + 0x05, title: {en: Current of phase B, ru: Ток фазы В}}
        currentC: {address: =firstAddress + 0x06, title: {en: Current of phase C, ru: Ток фазы С}}
        zeroSequenceCurrent: {address: =firstAddress + 0x07, simulate: 0, title: {en: Zero-sequence current, ru: Ток нулевой последовательности}}
        averageCurrent: {address: =firstAddress + 0x1C, title: {en: Average of the phase currents, ru: Средний фазный ток}}

    - table: input
      scale: =(lineVoltageScale || voltageScale) * voltageRatio || null
      unit: "=(lineVoltageScale || voltageScale) ? 'V' : 'counts'"
      simulate: {min: =395 * voltageRatio, max: =402 * voltageRatio}
      points:
        voltageAB: {address: =firstAddress + 0x08, title: {en: Voltage between phases A and B, ru: Междуфазное напряжение АВ}}
        voltageBC: {address: =firstAddress + 0x09, title: {en: Voltage between phases B and C, ru: Междуфазное напряжение ВС}}
        voltageCA: {address: =firstAddress + 0x0A, title: {en: Voltage between phases C and A, ru: Междуфазное напряжение СА}}
        averageLineVoltage: {address: =firstAddress + 0x1D, title: {en: Average of the line voltages, ru: Среднее междуфазное напряжение}}

    - table: input
      when: model != 'AET100'
      type: "=signedPowers ? 'int16' : 'uint16'"
      scale: =powerScale * voltageRatio * currentRatio || null
      unit: "=powerScale ? 'W' : 'counts'"
      simulate: {min: =850 * voltageRatio * currentRatio, max: =890 * voltageRatio * currentRatio}
      points:
        activePowerA: {address: =firstAddress + 0x0B, title: {en: Active power of phase A, ru: Активная мощность фазы А}}
        activePowerB: {address: =firstAddress + 0x0C, title: {en: Active power of phase B, ru: Активная мощность фазы В}}
        activePowerC: {address: =firstAddress + 0x0D, title: {en: Active power of phase C, ru: Активная мощность фазы С}}

    - table: input
      when: model != 'AET100'
      type: "=signedPowers ? 'int16' : 'uint16'"
      scale: =(totalPowerScale || powerScale) * voltageRatio * currentRatio || null
      unit: "=(totalPowerScale || powerScale) ? 'W' : 'counts'"
      simulate: {min: =2550 * voltageRatio * currentRatio, max: =2670 * voltageRatio * currentRatio}
      points:
        activePower: {address: =firstAddress + 0x0E, title: {en: Three-phase active power, ru: Активная мощность трёхфазной системы}}

    - table: input
      when: model == 'AET300' || model == 'AET400'
      type: "=signedPowers ? 'int16' : 'uint16'"
      scale: =powerScale * voltageRatio * currentRatio || null
      unit: "=powerScale ? 'var' : 'counts'"
      simulate: {min: =280 * voltageRatio * currentRatio, max: =300 * voltageRatio * currentRatio}
      points:
        reactivePowerA: {address: =firstAddress + 0x0F, title: {en: Reactive power of phase A, ru: Реактивная мощность фазы А}}
        reactivePowerB: {address: =firstAddress + 0x10, title: {en: Reactive power of phase B, ru: Реактивная мощность фазы В}}
        reactivePowerC: {address: =firstAddress + 0x11, title: {en: Reactive power of phase C, ru: Реактивная мощность фазы С}}
        reactivePowerFA: {address: =firstAddress + 0x17, title: {en: Reactive power Qf of phase A, ru: Реактивная мощность Qf фазы А}}
        reactivePowerFB: {address: =firstAddress + 0x18, title: {en: Reactive power Qf of phase B, ru: Реактивная мощность Qf фазы В}}
        reactivePowerFC: {address: =firstAddress + 0x19, title: {en: Reactive power Qf of phase C, ru: Реактивная мощность Qf фазы С}}

    - table: input
      when: model == 'AET300' || model == 'AET400'
      type: "=signedPowers ? 'int16' : 'uint16'"
      scale: =(totalPowerScale || powerScale) * voltageRatio * currentRatio || null
      unit: "=(totalPowerScale || powerScale) ? 'var' : 'counts'"
      simulate: {min: =840 * voltageRatio * currentRatio, max: =900 * voltageRatio * currentRatio}
      points:
        reactivePower: {address: =firstAddress + 0x12, title: {en: Three-phase reactive power, ru: Реактивная мощность трёхфазной системы}}

    - table: input
      when: model == 'AET400'
      scale: =powerScale * voltageRatio * currentRatio || null
      unit: "=powerScale ? 'VA' : 'counts'"
      simulate: {min: =895 * voltageRatio * currentRatio, max: =940 * voltageRatio * currentRatio}
      points:
        apparentPowerA: {address: =firstAddress + 0x13, title: {en: Apparent power of phase A, ru: Полная мощность фазы А}}
        apparentPowerB: {address: =firstAddress + 0x14, title: {en: Apparent power of phase B, ru: Полная мощность фазы В}}
        apparentPowerC: {address: =firstAddress + 0x15, title: {en: Apparent power of phase C, ru: Полная мощность фазы С}}

    - table: input
      when: model == 'AET400'
      scale: =(totalPowerScale || powerScale) * voltageRatio * currentRatio || null
      unit: "=(totalPowerScale || powerScale) ? 'VA' : 'counts'"
      simulate: {min: =2690 * voltageRatio * currentRatio, max: =2820 * voltageRatio * currentRatio}
      points:
        apparentPower: {address: =firstAddress + 0x16, title: {en: Three-phase apparent power, ru: Полная мощность трёхфазной системы}}

    - table: input
      when: model == 'AET400'
      scale: =frequencyScale || null
      unit: "=frequencyScale ? 'Hz' : 'counts'"
      simulate: {min: 49.95, max: 50.05}
      points:
        frequency: {address: =firstAddress + 0x1A, title: {en: Frequency, ru: Частота}}
