format: 1
id: alfalog-100m
title: {en: Alfalog 100M recorder, ru: Регистратор АЛЬФАЛОГ 100М}
maker: {en: Teplopribor, ru: Теплоприбор}
kind: recorder
driver: alfalog-100m

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  channels:
    title: {en: Channels, ru: Число каналов}
    type: choice
    default: 6
    options: [3, 6]
  floatOrder:
    title: {en: Byte order of floats, ru: Порядок байтов чисел float}
    type: choice
    default: DCBA
    assumed: true
    options: [DCBA, BADC, CDAB, ABCD]
  clockCoding:
    title: {en: Coding of the clock, ru: Кодирование часов}
    type: choice
    default: binary
    assumed: true
    options:
      - {value: binary, title: {en: Binary, ru: Двоичное}}
      - {value: bcd, title: {en: BCD, ru: Двоично-десятичное}}
  versionByte:
    title: {en: Byte of the first register that holds the version, ru: Байт первого регистра с версией ПО}
    type: choice
    default: high
    assumed: true
    options:
      - {value: high, title: {en: High, ru: Старший}}
      - {value: low, title: {en: Low, ru: Младший}}
  encoding:
    title: {en: Encoding of the unit texts, ru: Кодировка текстов размерностей}
    type: choice
    default: windows-1251
    assumed: true
    options: [windows-1251, ibm866, koi8-r]
  nullWhenOff:
    title: {en: A channel that is switched off gives no value, ru: Выключенный канал не даёт значения}
    type: boolean
    default: true

modbus:
  framing: ascii
  order: DCBA
  functions: [1, 2, 3, 4, 15, 16]
  # Set to address 0 it answers every address, as 0.
  answersAsUnit: 0
  broadcast: false
  # A garbled request was not carried out.
  busyWriteRetries: 2
  exceptionBits:
    0: general error
    1: error bit 1, which the maker does not describe
    2: error bit 2, which the maker does not describe
    3: error bit 3, which the maker does not describe
    4: error bit 4, which the maker does not describe
    5: error bit 5, which the maker does not describe
    6: error bit 6, which the maker does not describe
    # The only bit that the manual has for a request at fault, whether garbled or unknown.
    7: {title: fault in the exchange with the master, retry: true}
  clock: clock
  identify: [deviceType, variant, softwareVersion, serialNumber, monthMade, yearMade]
  # The manual does not give the device type's number, so the checksums' preambles tell it. An unfinished write lacks one.
  match: {preambles: [2, 3]}
  blocks:
    # Six reserved bits lie between the errors; with them, one request gives all the statuses.
    - {table: discrete, address: 0, length: 8}

  groups:
    - table: input
      type: float32
      order: =floatOrder
      points:
        value$n:
          title: {en: Value of channel $n, ru: Значение канала $n}
          address: 0
          repeat: {count: =channels, step: 2}
          unitFrom: unit$n
          status:
            - {point: channelEnabled$n, codes: {0: channelOff}, otherwise: good, keep: =!nullWhenOff}
            - {point: deviceFault, codes: {1: deviceFault}, keep: true}
            - {point: idle, codes: {1: idle}, keep: true}
          simulate: {min: =40 * n, max: =40 * n + 10}
        coldJunctionTemperature:
          title: {en: Temperature of the cold junction, ru: Температура холодного спая}
          address: 0x0C
          unit: °C
          status: {point: deviceFault, codes: {1: deviceFault}, keep: true}

    - table: discrete
      points:
        deviceFault: {address: 0, title: {en: General error, ru: Общая ошибка}}
        exchangeFault: {address: 7, title: {en: Fault in the exchange with the master, ru: Неисправность обмена с ведущим}}
        relay$n: {address: 8, repeat: {count: 12}, title: {en: Set-point $n has operated, ru: Уставка $n сработала}}

    - table: coil
      writable: true
      role: control
      points:
        idle: {address: 0, title: {en: Event processing is switched off, ru: Цикл отработки событий отключён}}
        settingsChanged: {address: 1, simulate: true, title: {en: "Settings were changed on the panel, or power came on", ru: Параметры изменены вручную или прибор включён}}

    - table: holding
      poll: false
      points:
        softwareVersion: {address: 0, type: uint8, byte: =versionByte, scale: 0.01, simulate: 1.08, title: {en: Software version, ru: Версия ПО}}
        deviceType: {address: 0, type: uint8, byte: "=versionByte == 'high' ? 'low' : 'high'", simulate: 9, title: {en: Device type, ru: Тип прибора}}
        yearMade: {address: 1, type: uint8, byte: high, offset: 2000, simulate: 2010, title: {en: Year of manufacture, ru: Год выпуска}}
        monthMade: {address: 1, type: uint8, simulate: 3, title: {en: Month of manufacture, ru: Месяц выпуска}}
        serialNumber: {address: 2, simulate: 1562, title: {en: Serial number, ru: Серийный номер}}
        variant: {address: 3, type: uint8, byte: high, enum: {0: channels3Relays6, 1: channels6Relays2, 2: channels6Relays12}, simulate: "=channels == 3 ? 'channels3Relays6' : 'channels6Relays12'", title: {en: Variant, ru: Исполнение}}
        wrongPasswords: {address: 0x1CC, type: uint8, byte: high, simulate: 0, title: {en: Wrong passwords entered, ru: Число неверных попыток ввода пароля}}
        configurationPassword: {address: 0x1CF, type: float32, role: password, title: {en: Configuration password (can be neither read nor written), ru: Пароль для конфигурирования (защищён от чтения и записи)}}

    # The driver keeps the checksums and the reserve copies.
    - table: holding
      poll: false
      points:
        generalReserved: {address: 0x42, hidden: true, simulate: 0}
        generalChecksum: {address: 0x43, title: {en: Checksum of the general settings, ru: Контрольная сумма общих настроек}}
        generalCopy: {address: 0x6E, type: hex, length: 8, title: {en: Reserve copy of the general settings, ru: Резервная копия общих настроек}}
        channelsChecksum: {address: 0xDC, title: {en: Checksum of the channel settings, ru: Контрольная сумма настроек каналов}}
        channelsCopy: {address: 0x104, type: hex, length: 61, title: {en: Reserve copy of the channel settings, ru: Резервная копия настроек каналов}}
        setpointsChecksum: {address: 0x18C, title: {en: Checksum of the set-points, ru: Контрольная сумма уставок}}
        setpointsCopy: {address: 0x19A, type: hex, length: 37, title: {en: Reserve copy of the set-points, ru: Резервная копия уставок}}
        generalMark: {address: 0x43, type: uint8, hidden: true}
        channelsMark: {address: 0xDC, type: uint8, hidden: true}
        setpointsMark: {address: 0x18C, type: uint8, hidden: true}
        preambles: {formula: (generalMark == 0xC3) + (channelsMark == 0xC3) + (setpointsMark == 0xC3), hidden: true}
        absentChannels: {address: 0xBE, type: hex, length: 30, hidden: true, when: channels == 3}

    - table: holding
      poll: false
      writable: true
      points:
        unitId: {address: 4, type: uint8, byte: high, role: line, min: 0, max: 127, simulate: 1, title: {en: Modbus address, ru: Адрес в сети}}
        baudRate: {address: 4, type: uint8, role: line, enum: {0: 9600, 1: 19200, 2: 38400, 3: 57600, 4: 115200}, title: {en: Baud rate, ru: Скорость обмена}}
        clock: {address: 6, type: datetime, layout: "day:8 month:8 year:8 hour:8 minute:8 second:8", bcd: =clockCoding == 'bcd', title: {en: Clock, ru: Часы}}
        printPeriod: {address: 0x3C, type: uint8, byte: high, unit: min, enum: {1: 5, 2: 10, 3: 30, 4: 60}, title: {en: Period of digital recording, ru: Цикл цифровой регистрации}}
        paperSpeed: {address: 0x3C, type: uint8, unit: mm/h, enum: {0: 20, 1: 60, 2: 120, 3: 240, 4: 300, 5: 600}, title: {en: Paper speed in analogue recording, ru: Скорость бумаги при аналоговой регистрации}}
        recording: {address: 0x3D, type: uint8, byte: high, enum: {0: "off", 1: analog, 2: digital}, simulate: analog, title: {en: Kind of recording, ru: Тип регистрации}}
        coldJunctionCompensation: {address: 0x3D, type: uint8, enum: {0: "off", 1: internal, 2: channel3}, simulate: internal, title: {en: Cold-junction compensation, ru: Термокомпенсация}}
        internalSensorCorrection: {address: 0x3E, type: int8, byte: high, scale: 0.1, unit: °C, min: -9.9, max: 9.9, simulate: 0, title: {en: Correction of the internal cold-junction sensor, ru: Поправка внутреннего датчика термокомпенсации}}
        carriageTravelCorrection: {address: 0x3E, type: int8, min: -9, max: 9, simulate: 0, title: {en: Correction of the carriage’s travel, ru: Поправка ширины хода каретки}}
        carriageSensorCorrection: {address: 0x3F, type: int8, byte: high, min: -9, max: 9, simulate: 0, title: {en: Correction of the carriage sensor’s position, ru: Поправка положения датчика каретки}}
        paperSpeedCorrection: {address: 0x3F, type: int8, min: -9, max: 9, simulate: 0, title: {en: Correction of the paper speed, ru: Поправка скорости протяжки бумаги}}
        penStrikeExtra: {address: 0x40, type: uint8, byte: high, unit: ms, min: 0, max: 9, simulate: 0, title: {en: Time added to the pen’s strike, ru: Добавка времени удара пера}}
        printTimeMarks: {address: 0x40, type: uint8, bit: 0, simulate: true, title: {en: Time marks are printed, ru: Печать меток времени}}
        printChannelList: {address: 0x40, type: uint8, bit: 1, title: {en: The channels that are on are printed, ru: Печать информации о включённых каналах}}
        displayCycleExtra: {address: 0x41, type: uint8, byte: high, unit: s, min: 0, max: 9, simulate: 0, title: {en: Time added to the display cycle, ru: Увеличение цикла индикации}}
        contrast: {address: 0x41, type: uint8, min: 0, max: 7, simulate: 4, title: {en: Contrast, ru: Контрастность}}
        servicePassword: {address: 0x1CD, type: float32, order: =floatOrder, role: password, title: {en: Service password, ru: Пароль на вход в служебный режим}}
        calibrationPassword: {address: 0x1D1, type: float32, order: =floatOrder, role: password, title: {en: Calibration password, ru: Пароль для калибровки}}

    - table: holding
      poll: false
      writable: true
      repeat: {count: =channels, step: 10}
      points:
        channelEnabled$n: {address: 0xA0, type: uint8, byte: high, bit: 7, interval: 10000, simulate: true, title: {en: Channel $n is on, ru: Канал $n включён}}
        sensorType$n:
          title: {en: Sensor type of channel $n, ru: Тип датчика канала $n}
          address: 0xA0
          type: uint8
          byte: high
          bit: 0
          width: 7
          enum: {0: thermocoupleL, 1: thermocoupleK, 2: thermocoupleS, 3: thermocoupleB, 4: thermocoupleN, 5: thermocoupleJ,
                 6: thermocoupleA1, 7: pyrometerRk15, 8: pyrometerRk20, 9: pyrometerRs20, 10: rtd50P, 11: rtd100P, 12: rtdPt50,
                 13: rtdPt100, 14: rtd50M, 15: rtd100M, 16: current0to5mA, 17: current4to20mA, 18: voltage0to10mV,
                 19: voltage0to100mV, 20: voltage0to1V}
          simulate: thermocoupleK
        sensorCode$n: {address: 0xA0, type: uint8, byte: high, bit: 0, width: 7, hidden: true, writable: false, interval: 10000}
        sensorRange$n: {address: 0xA0, type: uint8, min: 0, max: 12, simulate: 0, title: {en: Range code of channel $n, ru: Код диапазона канала $n}}
        rtdWires$n: {address: 0xA1, type: uint8, byte: high, bit: 7, width: 1, enum: {0: 4, 1: 3}, title: {en: Wires of the resistance thermometer of channel $n, ru: Число проводов термометра сопротивления канала $n}}
        hourlyFlow$n: {address: 0xA1, type: uint8, byte: high, bit: 5, title: {en: Mean hourly flow is computed for channel $n, ru: Расчёт среднечасового расхода канала $n}}
        squareRoot$n: {address: 0xA1, type: uint8, byte: high, bit: 3, title: {en: Square root is taken on channel $n, ru: Корнеизвлечение канала $n}}
        decimalPlaces$n: {address: 0xA1, type: uint8, byte: high, bit: 0, width: 2, min: 0, max: 3, simulate: 0, title: {en: Decimal places of channel $n, ru: Число знаков после запятой канала $n}}
        filterTime$n: {address: 0xA1, type: uint8, unit: s, min: 1, max: 99, simulate: 2, title: {en: Filter time of channel $n, ru: Время фильтрации канала $n}}
        rangeStart$n: {address: 0xA2, type: int16, simulate: 0, title: {en: Start of the measuring range of channel $n, ru: Начало диапазона измерений канала $n}}
        rangeEnd$n: {address: 0xA3, type: int16, simulate: 400, title: {en: End of the measuring range of channel $n, ru: Конец диапазона измерений канала $n}}
        printStart$n: {address: 0xA4, type: int16, simulate: 0, title: {en: Start of the printed range of channel $n, ru: Начало диапазона печати канала $n}}
        printEnd$n: {address: 0xA5, type: int16, simulate: 400, title: {en: End of the printed range of channel $n, ru: Конец диапазона печати канала $n}}
        penColor$n: {address: 0xA6, type: uint8, byte: high, min: 0, max: 5, simulate: =n - 1, title: {en: Pen colour of channel $n, ru: Цвет пера канала $n}}
        coldJunctionCorrection$n: {address: 0xA6, type: int8, scale: 0.1, unit: °C, min: -9.9, max: 9.9, simulate: 0, title: {en: Cold-junction correction of channel $n, ru: Поправка термокомпенсации канала $n}}
        sensorCorrection$n: {address: 0xA7, type: int16, scale: 0.1, unit: °C, min: -49.9, max: 49.9, simulate: 0, title: {en: Temperature correction of channel $n, ru: Поправка датчика температуры канала $n}}
        leadResistance$n: {address: 0xA8, type: float32, order: =floatOrder, simulate: 0, title: {en: "Lead resistance of channel $n, in ADC counts", ru: Сопротивление линии (значение АЦП) канала $n}}

    - table: holding
      poll: false
      repeat: {count: =channels, step: 0}
      points:
        # Five bytes each, so every second text begins in the middle of a register.
        unitText$n:
          title: {en: Unit text of channel $n, ru: Текст размерности канала $n}
          address: =0x1D3 + floor((n - 1) * 2.5)
          byte: "=n % 2 == 1 ? 'high' : 'low'"
          type: string
          byteLength: 5
          encoding: =encoding
          writable: true
          interval: 10000
          simulate: °C
        unit$n: {formula: "sensorCode$n < 16 ? '°C' : unitText$n", title: {en: Unit of channel $n, ru: Размерность канала $n}}

    - table: holding
      poll: false
      writable: true
      repeat: {count: 12, step: 3}
      points:
        setpointEnabled$n: {address: 0x168, type: uint8, byte: high, bit: 7, simulate: =n <= channels,
          arms: {off: false, points: [setpoint$n, hysteresis$n, setpointKind$n, setpointDirection$n, setpointChannel$n, setpointRate$n, relayNormallyClosed$n,
            channelEnabled*, sensorType*, sensorRange*, rangeStart*, rangeEnd*, decimalPlaces*, squareRoot*]},
          title: {en: Set-point $n is on, ru: Уставка $n включена}}
        setpointKind$n: {address: 0x168, type: uint8, byte: high, bit: 6, width: 1, enum: {0: value, 1: rate}, title: {en: What set-point $n watches, ru: Тип уставки $n}}
        setpointDirection$n: {address: 0x168, type: uint8, byte: high, bit: 5, width: 1, enum: {0: below, 1: above}, simulate: above, title: {en: Side on which set-point $n operates, ru: Тип срабатывания уставки $n}}
        relayNormallyClosed$n: {address: 0x168, type: uint8, byte: high, bit: 4, title: {en: Relay $n is closed at rest, ru: Реле $n замкнуто в исходном состоянии}}
        setpointStartsRecording$n: {address: 0x168, type: uint8, byte: high, bit: 3, title: {en: Set-point $n starts the recording, ru: Уставка $n включает регистрацию}}
        setpointChannel$n: {address: 0x168, type: uint8, byte: high, bit: 0, width: 3, offset: 1, min: 1, max: =channels, simulate: =(n - 1) % channels + 1, title: {en: Channel of set-point $n, ru: Канал уставки $n}}
        setpointRate$n: {address: 0x168, type: uint8, unit: "%", min: 0, max: 99, simulate: 10, title: {en: Change that operates set-point $n, ru: Процент изменения уставки $n}}
        setpoint$n: {address: 0x169, type: int16, simulate: 350, title: {en: Level of set-point $n, ru: Значение уставки $n}}
        hysteresis$n: {address: 0x16A, simulate: 2, title: {en: Hysteresis of set-point $n, ru: Зона возврата уставки $n}}

    - table: holding
      type: float32
      order: =floatOrder
      poll: false
      writable: true
      role: calibration
      points:
        zeroCorrection: {address: 0x2A4, unit: mV, simulate: 0, title: {en: Zero correction, ru: Поправка нуля}}
        calibration300Ohm: {address: 0x2B4, simulate: 29000, title: {en: ADC counts at 300 Ω less those at 10 Ω, ru: "Точка калибровки 300 Ом (значение АЦП за вычетом точки 10 Ом)"}}
        calibration10Ohm: {address: 0x2B6, simulate: 1000, title: {en: ADC counts at 10 Ω, ru: Точка калибровки 10 Ом (значение АЦП)}}
        shuntResistance$n: {address: 0x2BC, unit: Ω, repeat: {count: =channels, step: 2}, simulate: 50, title: {en: Current shunt of channel $n, ru: Сопротивление токового шунта канала $n}}
