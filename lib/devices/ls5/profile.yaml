format: 1
id: ls5
title: {en: LS5 distance sensor, ru: Датчик расстояния LS5}
maker: {en: NPP Prizma, ru: НПП «Призма»}
kind: sensor
driver: ls5

line: {baudRate: 115200, dataBits: 8, parity: none, stopBits: 1}

settings:
  firmware:
    title: {en: Firmware, ru: Прошивка}
    type: choice
    default: serial
    options:
      - {value: serial, title: {en: Before LS5.12.1, ru: Ниже LS5.12.1}}
      - {value: ethernet, title: {en: "LS5.12.1 and later, with Ethernet", ru: "LS5.12.1 и выше, с Ethernet"}}

definitions:
  noResult: &noResult {0xFFFE: noMeasurement, 0xFFFF: noSignal}
  outputModes: &outputModes {0: disabled, 1: startsLow, 2: startsHigh}

modbus:
  unitId: 1
  functions: [3, 5, 6, 16]
  lineChanges: atOnce
  exceptions:
    4: the sensor could not write its flash memory. Save again, and have it repaired if that fails too
    5: wrong number of registers. Ask for 1 to 125
    6: the register is read-only. Check the address
    7: the register is reserved. Check the address, and the profile's firmware setting
  identify: [model, minDistance, range, serialNumber]
  match: {model: LS5*}
  actions:
    latch: {title: {en: Measure and latch the result, ru: Измерить и защёлкнуть результат}, write: {command: latch}, confirm: false}
    switchOn: {title: {en: Switch the sensor on, ru: Включить датчик}, write: {command: switchOn}, confirm: false}
    switchOff: {title: {en: Switch the sensor off, ru: Выключить датчик}, write: {command: switchOff}, confirm: false}
    save: {title: {en: Save the settings to flash memory, ru: Сохранить настройки во флеш-память}, write: {command: save}, confirm: false}
    restoreDefaults: {title: {en: Restore the default settings, ru: Восстановить настройки по умолчанию}, write: {command: restoreDefaults}}

  points:
    distance:
      title: {en: Distance from the start of the range, ru: Расстояние от начала диапазона}
      formula: "code <= 50000 ? range * code / 50000 : null"
      unit: mm
      status:
        - {point: lastCommand, codes: {0x4F46: switchedOff}, otherwise: good, optional: true}
        - &derivativeWarning {point: resultType, codes: {1: derivative}, keep: true}
    absoluteDistance:
      title: {en: Distance from the sensor, ru: Расстояние от датчика}
      formula: minDistance + distance
      unit: mm
      status: {point: resultType, codes: {1: derivative}}
    latchedDistance:
      title: {en: Latched distance from the start of the range, ru: Защёлкнутое расстояние от начала диапазона}
      formula: "latchedCode <= 50000 ? range * latchedCode / 50000 : null"
      unit: mm
      status: *derivativeWarning
      poll: false

  groups:
    - table: holding
      poll: false
      points:
        code: {address: 0x101, invalid: *noResult, simulate: {min: 20000, max: 30000}, title: {en: "Last result, 50000 to the range", ru: "Последний результат, 50000 на диапазон"}}
        latchedCode: {address: 0x100, invalid: *noResult, title: {en: "Latched result, 50000 to the range", ru: "Защёлкнутый результат, 50000 на диапазон"}}
        model: {address: 0xBD, type: string, length: 5, encoding: ascii, simulate: "=firmware == 'ethernet' ? '  LS5.12.1' : '   LS5.6.0'", title: {en: Model and firmware, ru: Модель и прошивка}}
        minDistance: {address: 0xC2, type: uint32, scale: 0.001, unit: mm, interval: 60000, simulate: 50, title: {en: Start of the range, ru: Начало диапазона}}
        range: {address: 0xC4, type: uint32, scale: 0.001, unit: mm, interval: 60000, invalid: {0: noRange}, simulate: 100, title: {en: Measuring range, ru: Диапазон измерения}}
        serialNumber: {address: 0xC6, type: uint32, simulate: 338, title: {en: Serial number, ru: Серийный номер}}
        command:
          title: {en: Command, ru: Команда}
          address: 0xBC
          enum: {0x464C: save, 0x4F4E: switchOn, 0x4F46: switchOff, 0x4658: latch, 0x4446: restoreDefaults}
          writable: true
          role: command
          confirm: true
        lastCommand:
          title: {en: Last command since power-up, ru: Последняя команда после включения питания}
          address: 0xBC
          enum: {0: none, 0x464C: save, 0x4F4E: switchOn, 0x4F46: switchOff, 0x4658: latch, 0x4446: restoreDefaults}
          interval: 10000
          simulate: none

    # From here on, the simulated values are the sensor's defaults.
    - table: holding
      writable: true
      poll: false
      points:
        onAtPowerUp: {address: 0, bit: 0, broadcastCoil: 0, simulate: true, title: {en: Sensor is on at power-up, ru: Датчик включён при подаче питания}}
        analogOutputEnabled: {address: 0, bit: 1, broadcastCoil: 1, simulate: true,
          arms: {off: false, points: [analogOutputLow, analogOutputHigh, analogOutputSpan]},
          title: {en: Analogue output is on, ru: Аналоговый выход включён}}
        synchronization: {address: 0, bit: 2, broadcastCoil: 2, width: 1, enum: {0: timer, 1: squareWave}, title: {en: Synchronisation, ru: Синхронизация}}
        measuringPeriod: {address: 0x13, scale: 0.1, unit: ms, min: 0.1, max: 6553.5, simulate: 10, title: {en: Measuring period, ru: Период измерения}}
        streamDivider: {address: 0x14, min: 1, max: 65535, simulate: 1, title: {en: Measurements for each streamed result, ru: Число измерений на один результат в потоке}}
        signalLossTime: {address: 0x15, unit: ms, simulate: 10, title: {en: Time allowed without a signal, ru: Допустимое время отсутствия сигнала}}
        filter: {address: 0x16, enum: {0: movingAverage, 1: median}, title: {en: Filter, ru: Фильтр}}
        averagingWindow: {address: 0x17, min: 1, max: 255, simulate: 1, title: {en: Points of the moving average, ru: Число точек усреднения}}
        medianWindow:
          title: {en: Points of the median filter, ru: Число точек медианного фильтра}
          address: 0x18
          enum: {1: 1, 3: 3, 5: 5, 7: 7, 9: 9, 11: 11, 13: 13, 15: 15, 17: 17, 19: 19, 21: 21, 23: 23, 25: 25,
            27: 27, 29: 29, 31: 31, 33: 33, 35: 35, 37: 37, 39: 39, 41: 41, 43: 43, 45: 45, 47: 47, 49: 49}
          simulate: 5
        analogOutputLow: {address: 0x19, min: 0, max: 50000, simulate: 0, title: {en: "Low limit of the analogue output, as a code", ru: "Нижняя граница аналогового выхода, код"}}
        analogOutputHigh: {address: 0x1A, min: 0, max: 50000, simulate: 50000, title: {en: "High limit of the analogue output, as a code", ru: "Верхняя граница аналогового выхода, код"}}
        outputMode1: {address: 0x1B, bit: 4, width: 4, enum: *outputModes, simulate: startsLow,
          arms: {off: disabled, points: [outputFirstEdge1, outputSecondEdge1, digitalOutputSpan]},
          title: {en: Mode of digital output 1, ru: Режим дискретного выхода 1}}
        outputMode2: {address: 0x1B, bit: 0, width: 4, enum: *outputModes, simulate: startsHigh,
          arms: {off: disabled, points: [outputFirstEdge2, outputSecondEdge2, digitalOutputSpan]},
          title: {en: Mode of digital output 2, ru: Режим дискретного выхода 2}}
        outputFirstEdge$n: {address: 0x1C, repeat: {count: 2, step: 2}, min: 0, max: 50000, simulate: 0, title: {en: "First edge of digital output $n, as a code", ru: "Первый перепад дискретного выхода $n, код"}}
        outputSecondEdge$n: {address: 0x1D, repeat: {count: 2, step: 2}, min: 0, max: 50000, simulate: 50000, title: {en: "Second edge of digital output $n, as a code", ru: "Второй перепад дискретного выхода $n, код"}}
        maxExposure: {address: 0x20, unit: µs, min: 1, max: 65535, simulate: 9400, title: {en: Longest exposure, ru: Максимальное время экспозиции}}
        priority: {address: 0x21, enum: {0: rate, 1: sensitivity}, simulate: sensitivity, title: {en: Priority of rate or sensitivity, ru: Приоритет частоты или чувствительности}}
        latchMode:
          title: {en: "What latching does: the limits that it moves, and whether it saves them", ru: "Действие защёлки: какие границы пересчитываются и сохраняются ли они"}
          address: 0x22
          enum: {0: disabled, 1: latchOnly, 2: analogOutput, 3: analogOutputSaved, 4: output1, 5: output1Saved,
            6: output2, 7: output2Saved, 8: bothOutputs, 9: bothOutputsSaved}
          simulate: latchOnly
        resultType: {address: 0x23, enum: {0: plain, 1: derivative}, interval: 60000, title: {en: Kind of result, ru: Тип результата}}
        analogOutputSpan: {address: 0x24, simulate: 10000, title: {en: "Span that latching gives the analogue output, as a code", ru: "Фиксируемый диапазон аналогового выхода, код"}}
        digitalOutputSpan: {address: 0x25, simulate: 10000, title: {en: "Span that latching gives the digital outputs, as a code", ru: "Фиксируемый диапазон дискретных выходов, код"}}

    - table: holding
      writable: true
      poll: false
      role: line
      points:
        # The register also takes 0, the broadcast address, at which the sensor would never answer again.
        unitId: {address: 0x10, min: 1, max: 255, simulate: 1, title: {en: Modbus address, ru: Адрес Modbus}}
        byteFormat: {address: 0x11, enum: {0: 8N1, 1: "8E1", 2: 8O1, 3: 8N2, 4: "8E2", 5: 8O2}, title: {en: Parity and stop bits, ru: Чётность и стоп-биты}}
        baudRate:
          title: {en: Baud rate, ru: Скорость обмена}
          address: 0x12
          enum: {1: 9600, 2: 19200, 3: 38400, 4: 57600, 5: 115200, 6: 230400, 7: 460800, 8: 921600}
          simulate: 115200

    - when: firmware == 'ethernet'
      table: holding
      writable: true
      poll: false
      points:
        udpStream: {address: 0, bit: 3, broadcastCoil: 3, simulate: true, title: {en: UDP stream starts by itself, ru: Автопоток UDP}}
        ipAddress: {address: 0x26, type: ipv4, role: line, simulate: 192.168.0.3, title: {en: IP address, ru: IP-адрес}}
        gateway: {address: 0x28, type: ipv4, role: line, simulate: 192.168.0.1, title: {en: Gateway, ru: Шлюз}}
        subnetMask: {address: 0x2A, type: ipv4, role: line, simulate: 255.255.255.255, title: {en: Subnet mask, ru: Маска подсети}}
        destinationIpAddress: {address: 0x2C, type: ipv4, simulate: 255.255.255.255, title: {en: Destination IP address, ru: IP-адрес назначения}}
        macAddress: {address: 0x2E, type: hex, length: 3, role: line, simulate: 1E306CA20152, title: {en: MAC address, ru: MAC-адрес}}
        destinationMacAddress: {address: 0x31, type: hex, length: 3, simulate: FFFFFFFFFFFF, title: {en: Destination MAC address, ru: MAC-адрес назначения}}
        destinationPort: {address: 0x34, min: 1, max: 65535, simulate: 603, title: {en: Destination port, ru: Порт назначения}}
        sourcePort: {address: 0x35, min: 1, max: 65535, simulate: 5000, title: {en: Source port, ru: Порт источника}}
