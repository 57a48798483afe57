format: 1
id: bpr03
title: {en: BPR03 flow meter, ru: Расходомер с блоком БПР03}
maker: {en: Elemer, ru: Элемер}
kind: sensor
driver: bpr03

line: {baudRate: 19200, dataBits: 8, parity: none, stopBits: 2}

settings:
  silenceMs:
    title: {en: Silence on the line before a request, ru: Пауза на линии перед запросом}
    type: integer
    default: 5
    min: 2
    max: 100
    unit: ms

definitions:
  lowFaults: &lowFaults
    0: sensorFault
    1: underRange
    2: overRange
    3: memoryFault
    4: adcFault
    5: powerFault
    6: calculationError
    9: programMemoryFault
    10: badMeasurement
    11: badMedium
    12: emptyPipe
    13: noise
    14: sensorLinkLost
    15: notMeasuring

modbus:
  unitId: 1
  functions: [3, 16]
  restMs: 100
  silenceMs: =silenceMs
  lineChanges: atOnce
  writeLock: {point: writeEnabled, open: true, closed: false}
  identify: [softwareVersion, yearMade, monthMade, dayMade]
  # It has no model register, so it is known by these codes in these places.
  match:
    monthMade: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
    baudRate: [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200]
    volumeUnit: [m³, L]
  actions:
    resetTotals: {title: {en: Reset the totals, ru: Сбросить накопленные объёмы}, write: {resetTotals: true}}
  # The flow and its error words come in one answer, so that they belong to one measurement.
  blocks:
    - {table: holding, address: 0x100, length: 5}

  groups:
    - table: holding
      points:
        flow:
          title: {en: Volume flow, ru: Объёмный расход}
          address: 0x100
          type: float32
          unitFrom: flowUnit
          status:
            - {point: errorsLow, bits: *lowFaults, otherwise: deviceError}
            - point: errorsHigh
              bits: {3: deviceError, 4: deviceError, 5: deviceError, 6: deviceError, 7: signalWeak, 8: signalStrong, 9: interference,
                10: electrodeBreak1, 11: electrodeBreak2, 12: systemError, 13: service, 14: cleaningElectrodes, 15: notReady}
            - {point: errorsHigh, bits: {0: belowSetRange, 1: aboveSetRange, 2: cutOff}, keep: true}
          simulate: {min: 11, max: 14}
        errorsLow: {address: 0x104, flags: *lowFaults, title: {en: "Errors, low word", ru: "Ошибки, младшее слово"}}
        errorsHigh:
          title: {en: "Errors, high word", ru: "Ошибки, старшее слово"}
          address: 0x103
          flags: {0: belowSetRange, 1: aboveSetRange, 2: cutOff, 7: signalWeak, 8: signalStrong, 9: interference,
            10: electrodeBreak1, 11: electrodeBreak2, 12: systemError, 13: service, 14: cleaningElectrodes, 15: notReady}

    - table: holding
      type: float64
      unitFrom: volumeUnit
      status:
        - &unusable {point: errorsHigh, bits: {14: cleaningElectrodes, 15: notReady}}
        - {point: errorsLow, bits: {3: memoryFault}, keep: true}
      points:
        totalVolume: {address: 0x119, simulate: 1200, title: {en: Net volume, ru: Суммарный объём}}
        forwardVolume: {address: 0x11D, simulate: 1250, title: {en: Forward volume, ru: Прямой объём}}
        reverseVolume: {address: 0x121, simulate: 50, title: {en: Reverse volume, ru: Обратный объём}}
        absoluteVolume: {address: 0x125, simulate: 1300, title: {en: Volume in both directions, ru: Объём по модулю}}

    - table: holding
      points:
        totalTime: {address: 0x12D, type: uint32, unit: s, status: *unusable, writable: true, role: control, confirm: true, simulate: 374400, title: {en: Time of totalling, ru: Длительность накопления}}

    - table: holding
      poll: false
      points:
        volumeUnit: {address: 0x740, enum: {0: m³, 1: L}, title: {en: Unit of the volumes, ru: Единица объёма}}
        softwareVersion: {address: 0x404, simulate: 9, title: {en: Firmware version, ru: Версия ПО}}
        dayMade: {address: 0x405, simulate: 14, title: {en: Day of manufacture, ru: День выпуска}}
        monthMade: {address: 0x406, simulate: 12, title: {en: Month of manufacture, ru: Месяц выпуска}}
        yearMade: {address: 0x407, simulate: 2021, title: {en: Year of manufacture, ru: Год выпуска}}

    - table: holding
      writable: true
      poll: false
      points:
        flowUnit: {address: 0x730, type: uint8, enum: {0: m³/s, 1: L/s, 2: m³/h, 3: L/h}, simulate: m³/h, title: {en: Unit of the flow, ru: Единица расхода}}
        diameter: {address: 0x504, type: float32, unit: mm, min: 0, simulate: 50, title: {en: Nominal bore, ru: Диаметр условного прохода}}
        flowMax: {address: 0x506, type: float32, unit: m³/h, simulate: 70, title: {en: Top of the flow range, ru: Максимум диапазона расхода}}
        flowMin: {address: 0x508, type: float32, unit: m³/h, simulate: 0.35, title: {en: Bottom of the flow range, ru: Минимум диапазона расхода}}
        resetTotals: {address: 0x741, type: boolean, role: command, confirm: true, title: {en: Reset the volumes and their time, ru: Сброс объёмов и времени накопления}}
        writeEnabled: {address: 0x4FF, type: boolean, role: control, title: {en: Writing is allowed, ru: Запись разрешена}}

    - table: holding
      writable: true
      poll: false
      role: line
      points:
        unitId: {address: 0x408, min: 1, max: 247, title: {en: Modbus address, ru: Адрес Modbus}}
        baudRate:
          title: {en: Baud rate, ru: Скорость обмена}
          address: 0x409
          type: uint8
          enum: {3: 1200, 4: 2400, 5: 4800, 6: 9600, 7: 19200, 8: 38400, 9: 57600, 10: 115200}
          simulate: 19200
        parity: {address: 0x40A, enum: {0: none, 1: odd, 2: even}, title: {en: Parity, ru: Чётность}}
