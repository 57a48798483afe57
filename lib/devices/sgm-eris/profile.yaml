format: 1
id: sgm-eris
title: {en: "SGM ERIS-110, ERIS-130 gas controller", ru: "Газоаналитическая система СГМ ЭРИС-110, ЭРИС-130"}
maker: {en: ERIS, ru: ЭРИС}
kind: controller
driver: sgm-eris

line: {baudRate: 9600, dataBits: 8, parity: even, stopBits: 1}

settings:
  channels:
    title: {en: Channels in use, ru: Число каналов}
    type: integer
    default: 40
    min: 1
    max: 40
  firstChannel:
    title: {en: Number of channel 1 in comments, ru: Номер канала 1 в комментариях}
    type: choice
    default: 0
    options: [0, 1]
    assumed: true
  firstMaskBit:
    title: {en: Bit of channel 1 in the state masks, ru: Бит канала 1 в масках состояния}
    type: choice
    default: 1
    options: [0, 1]
    assumed: true
  encoding:
    title: {en: Encoding of comments, ru: Кодировка комментариев}
    type: choice
    default: windows-1251
    options: [windows-1251, ibm866, koi8-r, utf-8]
    assumed: true
  firstPortion:
    title: {en: Number of a file's first portion, ru: Номер первой порции файла}
    type: choice
    default: 0
    options: [0, 1]
    assumed: true
  archiveFirstChannel:
    title: {en: Number of channel 1 in the event archive, ru: Номер канала 1 в архиве нештатных ситуаций}
    type: choice
    default: 1
    options: [0, 1]
    assumed: true
  archiveIntSize:
    title: {en: Bytes of an int in archives, ru: "Размер int в архивах, байт"}
    type: choice
    default: 2
    options: [2, 4]
    assumed: true
  archiveAlignment:
    title: {en: "Alignment of archive fields, in bytes", ru: "Выравнивание полей архива, байт"}
    type: choice
    default: 1
    options: [1, 2, 4]
    assumed: true
  archiveByteOrder:
    title: {en: Byte order in archives, ru: Порядок байтов в архивах}
    type: choice
    default: little
    options:
      - {value: little, title: {en: Low byte first, ru: Младший байт первым}}
      - {value: big, title: {en: High byte first, ru: Старший байт первым}}
    assumed: true
  archiveTime:
    title: {en: Time in archives, ru: Время в архивах}
    type: choice
    default: local1970
    options:
      - {value: local1970, title: {en: Seconds since 1970 on the controller's clock, ru: Секунды с 1970 года по часам контроллера}}
      - {value: local2000, title: {en: Seconds since 2000 on the controller's clock, ru: Секунды с 2000 года по часам контроллера}}
      - {value: utc1970, title: {en: Seconds since 1970 in UTC, ru: Секунды с 1970 года по UTC}}
    assumed: true

definitions:
  baudRates: &baudRates {0: 1200, 1: 2400, 2: 4800, 3: 9600, 4: 19200, 5: 38400, 6: 57600, 7: 115200}
  directions: &directions {0: rising, 1: falling}

modbus:
  unitId: 2
  # Functions 20 and 21 are left out: here they are channel comments, not file records.
  functions: [3, 6, 8, 16, 43, 82, 85, 87, 90, 91, 92, 110, 111]
  maxWrite: 120
  # Each channel's archive settings end with two reserved registers.
  maxGap: 2
  match: {model: [ERIS-110, ERIS-130]}
  actions:
    acknowledge:
      title: {en: "Acknowledge: mute the sound, or reset the alarm", ru: "Квитировать: отключить звук или сбросить аварию"}
      write: {acknowledge: 0x0200}

  groups:
    - table: holding
      points:
        model: {address: 0, enum: {0x1100: ERIS-110, 0x1300: ERIS-130}, poll: false, simulate: ERIS-130, title: {en: Controller type, ru: Тип контроллера}}
        serialNumber: {address: 1, type: bcd32, order: CDAB, poll: false, simulate: 13250417, title: {en: Serial number, ru: Заводской номер}}
        batteryVoltage: {address: 3, scale: 0.1, unit: V, simulate: 3.1, title: {en: Clock battery voltage, ru: Напряжение батареи часов}}
        faults:
          title: {en: Controller faults, ru: Неисправности контроллера}
          address: 4
          flags: {0: flashFault, 1: framFault, 3: lanFault, 4: adcFault}
        state:
          title: {en: States that any channel is in, ru: Общее состояние каналов}
          address: 5
          flags: {0: initialising, 1: noLink, 2: noSensorLink, 3: service, 4: threshold1, 5: threshold2, 6: threshold3, 7: overRange, 8: failure, 9: muted}
        acknowledge: {address: 5, writable: true, role: command, min: 0x0200, max: 0x0200, title: {en: Acknowledge, ru: Квитирование}}

    - table: holding
      writable: true
      poll: false
      role: line
      points:
        baudRate: {address: 0x100, enum: *baudRates, simulate: 9600, title: {en: Baud rate of the slave port, ru: Скорость порта Slave}}
        unitId: {address: 0x101, min: 1, max: 247, simulate: 2, title: {en: Modbus address, ru: Сетевой адрес Modbus}}
        slavePort: {address: 0x102, enum: {0: com1, 1: com2}, title: {en: Slave port; the other is the master, ru: Порт Slave; другой порт работает как Master}}
        com2Mode: {address: 0x103, enum: {0: rs232, 1: rs485}, title: {en: COM2 interface, ru: Режим работы COM2}}
        ipAddress: {address: 0x104, type: ipv4, simulate: 192.168.0.130, title: {en: IP address, ru: IP-адрес}}
        subnetMask: {address: 0x106, type: ipv4, simulate: 255.255.255.0, title: {en: Subnet mask, ru: Маска подсети}}
        gateway: {address: 0x108, type: ipv4, simulate: 192.168.0.1, title: {en: Gateway, ru: Шлюз}}
        httpPort: {address: 0x10A, simulate: 80, title: {en: HTTP port, ru: Порт HTTP}}
        tcpPort: {address: 0x10B, simulate: 502, title: {en: TCP port, ru: Порт TCP}}
        udpPort: {address: 0x10C, simulate: 502, title: {en: UDP port, ru: Порт UDP}}

    # Group 0: the channel's state.
    - table: holding
      repeat: {count: =channels, step: 9}
      points:
        concentration$n:
          title: {en: "Concentration, channel $n", ru: "Концентрация, канал $n"}
          address: 2006
          scale: 0.1
          unitFrom: unit$n
          status:
            - {point: gas$n, codes: {0: channelOff}, otherwise: good}
            - {point: state$n, bits: {0: sensorBreak, 7: noLink, 8: adcFault, 12: noSensorLink, 13: sensorFault}}
            - {point: state$n, bits: {4: service, 5: overRange, 10: serviceMode}}
            - {point: state$n, bits: {11: warning}, keep: true}
        state$n:
          title: {en: "State, channel $n", ru: "Состояние, канал $n"}
          address: 2003
          flags: {0: sensorBreak, 1: threshold1, 2: threshold2, 3: resetButton, 4: service, 5: overRange, 7: noLink, 8: adcFault, 9: muted, 10: serviceMode, 11: warning, 12: noSensorLink, 13: sensorFault}
        current$n:
          title: {en: "Sensor current, channel $n", ru: "Ток датчика, канал $n"}
          address: 2005
          scale: 0.001
          unit: mA
          status: &moduleStatus
            - {point: gas$n, codes: {0: channelOff}, otherwise: good}
            - {point: state$n, bits: {7: noLink, 8: adcFault}}
        adcCode$n: {address: 2004, poll: false, status: *moduleStatus, title: {en: "ADC code, channel $n", ru: "Код АЦП, канал $n"}}
        outputPwm$n: {address: 2007, poll: false, title: {en: "Output PWM code, channel $n", ru: "Код ШИМ выхода, канал $n"}}
        outputCurrent$n: {address: 2008, scale: 0.01, unit: mA, poll: false, title: {en: "Output current, channel $n", ru: "Ток выхода, канал $n"}}
        moduleSerialNumber$n: {address: 2000, type: bcd32, order: CDAB, poll: false, simulate: =12110100 + n, title: {en: "Module's serial number, channel $n", ru: "Заводской номер модуля, канал $n"}}
        moduleType$n:
          title: {en: "Module type, channel $n", ru: "Тип модуля, канал $n"}
          address: 2002
          enum: {111: voltageRack, 112: currentRack, 113: voltageDin, 114: currentDin, 130: currentEris130, 10: xcd, 11: xnx, 12: optima}
          poll: false
          simulate: currentEris130

    # Gas and unit are in every message, but their register is read only once a minute, and when the channel's state
    # changes: an alarm must not be passed over because its channel was off a moment ago.
    - repeat: {count: =channels, step: 16}
      points:
        moduleSettings$n: {table: holding, address: 5015, bit: 0, width: 8, hidden: true, interval: 60000, refreshOnChange: state$n}
        gas$n:
          title: {en: "Gas, channel $n", ru: "Газ, канал $n"}
          formula: moduleSettings$n & 15
          setByHand: true
          enum: {0: "off", 1: CH, 2: O2, 3: H2S, 4: SO2, 5: "NO", 6: NO2, 7: Cl2, 8: NH3, 9: CO, 10: CO2}
        unit$n:
          title: {en: "Unit, channel $n", ru: "Единица измерения, канал $n"}
          formula: moduleSettings$n >> 4
          setByHand: true
          enum: {0: mg/m³, 1: "%vol", 2: ppm, 3: ppb, 4: ppm, 5: "%LEL", 6: "%LEL", 7: "%LEL", 8: mA, 9: LEL·m, 10: "%vol", 11: g/m³, 12: UEG, 13: ratio, 14: ppm·m, 15: EG·m}

    # Group 3: the channel's configuration.
    - table: holding
      poll: false
      setByHand: true
      repeat: {count: =channels, step: 16}
      unitFrom: unit$n
      scale: 0.1
      points:
        rangeLow$n: {address: 5000, simulate: 0, title: {en: "Start of the range, channel $n", ru: "Начало диапазона, канал $n"}}
        rangeHigh$n: {address: 5001, title: {en: "End of the range, channel $n", ru: "Конец диапазона, канал $n"}}
        deadZone$n: {address: 5002, simulate: 0, title: {en: "Dead zone, channel $n", ru: "Мёртвая зона, канал $n"}}
        threshold1Level$n: {address: 5004, bit: 0, width: 15, invalid: {0: thresholdOff}, title: {en: "Threshold 1, channel $n", ru: "Порог 1, канал $n"}}
        threshold2Level$n: {address: 5005, bit: 0, width: 15, invalid: {0: thresholdOff}, title: {en: "Threshold 2, channel $n", ru: "Порог 2, канал $n"}}
        threshold3Level$n: {address: 5006, bit: 0, width: 15, invalid: {0: thresholdOff}, title: {en: "Threshold 3, channel $n", ru: "Порог 3, канал $n"}}
        threshold1Hysteresis$n: {address: 5007, type: uint8, simulate: 0, title: {en: "Hysteresis of threshold 1, channel $n", ru: "Гистерезис порога 1, канал $n"}}
        threshold2Hysteresis$n: {address: 5007, type: uint8, byte: high, simulate: 0, title: {en: "Hysteresis of threshold 2, channel $n", ru: "Гистерезис порога 2, канал $n"}}
        threshold3Hysteresis$n: {address: 5008, type: uint8, simulate: 0, title: {en: "Hysteresis of threshold 3, channel $n", ru: "Гистерезис порога 3, канал $n"}}

    - table: holding
      poll: false
      setByHand: true
      repeat: {count: =channels, step: 16}
      points:
        threshold1Direction$n: {address: 5004, bit: 15, width: 1, enum: *directions, title: {en: "Direction of threshold 1, channel $n", ru: "Направление порога 1, канал $n"}}
        threshold2Direction$n: {address: 5005, bit: 15, width: 1, enum: *directions, title: {en: "Direction of threshold 2, channel $n", ru: "Направление порога 2, канал $n"}}
        threshold3Direction$n: {address: 5006, bit: 15, width: 1, enum: *directions, title: {en: "Direction of threshold 3, channel $n", ru: "Направление порога 3, канал $n"}}
        supplyCurrent$n: {address: 5003, unit: mA, simulate: 75, title: {en: "Sensor supply of a voltage module, channel $n", ru: "Ток питания датчика потенциального модуля, канал $n"}}
        resolutionFlag$n: {address: 5015, bit: 15, title: {en: "Reserved resolution flag of an SGM 112 or 114, channel $n", ru: "Резервный признак дискретности СГМ 112 и 114, канал $n"}}
        failureReset$n: {address: 5015, bit: 8, width: 2, enum: {0: automatic, 1: manual}, title: {en: "How a failure is reset, channel $n", ru: "Тип сброса аварии, канал $n"}}

    - table: holding
      poll: false
      setByHand: true
      repeat: {count: =channels, step: 16}
      unit: s
      simulate: 0
      points:
        threshold1Delay$n: {address: 5009, type: uint8, title: {en: "Delay of threshold 1, channel $n", ru: "Задержка порога 1, канал $n"}}
        threshold2Delay$n: {address: 5009, type: uint8, byte: high, title: {en: "Delay of threshold 2, channel $n", ru: "Задержка порога 2, канал $n"}}
        threshold3Delay$n: {address: 5010, type: uint8, title: {en: "Delay of threshold 3, channel $n", ru: "Задержка порога 3, канал $n"}}
        failureResetTime$n: {address: 5011, title: {en: "Time until a failure resets, channel $n", ru: "Время автосброса аварии, канал $n"}}
        threshold1ResetTime$n: {address: 5012, title: {en: "Time until threshold 1 resets, channel $n", ru: "Время автосброса порога 1, канал $n"}}
        threshold2ResetTime$n: {address: 5013, title: {en: "Time until threshold 2 resets, channel $n", ru: "Время автосброса порога 2, канал $n"}}
        threshold3ResetTime$n: {address: 5014, title: {en: "Time until threshold 3 resets, channel $n", ru: "Время автосброса порога 3, канал $n"}}

    # Groups 1 and 2: calibration of the input and the output.
    - table: holding
      poll: false
      repeat: {count: =channels, step: 3}
      points:
        adcLow$n: {address: 3000, simulate: 10000, title: {en: "ADC code at 4 mA or the start point, channel $n", ru: "Код АЦП при 4 мА или в начальной точке, канал $n"}}
        adcHigh$n: {address: 3001, simulate: 50000, title: {en: "ADC code at 20 mA or the end point, channel $n", ru: "Код АЦП при 20 мА или в конечной точке, канал $n"}}
        calibrationConcentration$n: {address: 3002, scale: 0.1, unitFrom: unit$n, simulate: 0, title: {en: "Calibration gas of a voltage module, channel $n", ru: "Концентрация при калибровке потенциального модуля, канал $n"}}
        outputSetpoint$n: {address: 4000, bit: 0, width: 12, scale: 0.01, unit: mA, simulate: 4, title: {en: "Manual output current, channel $n", ru: "Ток выхода в ручном режиме, канал $n"}}
        outputMode$n: {address: 4000, bit: 14, width: 2, enum: {0: automatic, 1: manual, 2: fixed4mA, 3: fixed20mA}, title: {en: "Output mode, channel $n", ru: "Режим токового выхода, канал $n"}}
        outputPwmLow$n: {address: 4001, simulate: 180, title: {en: "PWM code for 4 mA, channel $n", ru: "Код ШИМ для 4 мА, канал $n"}}
        outputPwmHigh$n: {address: 4002, simulate: 900, title: {en: "PWM code for 20 mA, channel $n", ru: "Код ШИМ для 20 мА, канал $n"}}

    # Group 4: archiving.
    - table: holding
      poll: false
      setByHand: true
      repeat: {count: =channels, step: 7}
      points:
        archiveMode$n: {address: 6000, enum: {0: "off", 1: interval, 2: delta}, simulate: interval, title: {en: "Archiving, channel $n", ru: "Тип архивации, канал $n"}}
        archiveInterval$n: {address: 6001, unit: s, simulate: 60, title: {en: "Archive interval, channel $n", ru: "Интервал архивации, канал $n"}}
        checkpointMinute$n: {address: 6002, bit: 0, width: 8, simulate: 0, title: {en: "Minute of the archive checkpoint, channel $n", ru: "Минуты контрольной точки, канал $n"}}
        checkpointHour$n: {address: 6002, bit: 8, width: 7, simulate: 0, title: {en: "Hour of the archive checkpoint, channel $n", ru: "Часы контрольной точки, канал $n"}}
        checkpointEnabled$n: {address: 6002, bit: 15, title: {en: "Archive checkpoint is used, channel $n", ru: "Контрольная точка используется, канал $n"}}
        archiveDelta$n: {address: 6003, scale: 0.1, unit: "%", simulate: 5, title: {en: "Change that is archived, channel $n", ru: "Дельта архивации, канал $n"}}
        archiveDeltaInterval$n: {address: 6004, simulate: 10, title: {en: "Interval of the change check, raw, channel $n", ru: "Интервал контроля дельты, код, канал $n"}}

    # Group 5: the link to the channel's module.
    - table: holding
      poll: false
      setByHand: true
      repeat: {count: =channels, step: 2}
      points:
        moduleAddress$n: {address: 7000, simulate: =n, title: {en: "Module's address, channel $n", ru: "Сетевой адрес модуля, канал $n"}}
        moduleBaudRate$n: {address: 7001, enum: *baudRates, simulate: 9600, title: {en: "Module's baud rate, channel $n", ru: "Скорость обмена модуля, канал $n"}}

    # Six masks of eight registers each, with a bit for each channel. The manual's example has channel 25 at bit 9.
    - points:
        masks: {table: holding, address: 1000, type: hex, length: 48, hidden: true}
    - table: holding
      poll: false
      repeat: {count: =channels, step: 0}
      bit: =(n - 1 + firstMaskBit) % 16
      points:
        linked$n: {address: =1000 + (n - 1 + firstMaskBit >> 4), title: {en: "Link is up, channel $n", ru: "Есть связь, канал $n"}}
        threshold1Active$n: {address: =1008 + (n - 1 + firstMaskBit >> 4), title: {en: "Threshold 1 is passed, channel $n", ru: "Сработал порог 1, канал $n"}}
        threshold2Active$n: {address: =1016 + (n - 1 + firstMaskBit >> 4), title: {en: "Threshold 2 is passed, channel $n", ru: "Сработал порог 2, канал $n"}}
        failed$n: {address: =1024 + (n - 1 + firstMaskBit >> 4), title: {en: "Failure, channel $n", ru: "Авария, канал $n"}}
        inService$n: {address: =1032 + (n - 1 + firstMaskBit >> 4), title: {en: "Being serviced, channel $n", ru: "Обслуживание, канал $n"}}
        overRange$n: {address: =1040 + (n - 1 + firstMaskBit >> 4), title: {en: "Signal is over the range, channel $n", ru: "Превышение сигнала, канал $n"}}
