format: 1
id: tm510x
title: {en: "TM5102, TM5103, TM5104 thermometer", ru: "Термометр многоканальный ТМ5102, ТМ5103, ТМ5104"}
maker: {en: Elemer, ru: Элемер}
kind: indicator
driver: tm510x

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}

settings:
  channels:
    title: {en: Model and its channels, ru: Модель и число каналов}
    type: choice
    default: 16
    options:
      - {value: 4, title: {en: "TM5102, 4 channels", ru: "ТМ5102, 4 канала"}}
      - {value: 8, title: {en: "TM5103, 8 channels", ru: "ТМ5103, 8 каналов"}}
      - {value: 16, title: {en: "TM5104, 16 channels", ru: "ТМ5104, 16 каналов"}}
  coilOn:
    title: {en: Word that switches a coil on, ru: Код включения логической ячейки}
    type: choice
    default: 0xFF00
    options:
      - {value: 0xFF00, title: {en: "0xFF00, as in the standard", ru: "0xFF00, по стандарту"}}
      - {value: 0xFFFF, title: {en: "0xFFFF, as in the manual", ru: "0xFFFF, по руководству"}}
    assumed: true
  dateOrder:
    title: {en: Word order of the clock, ru: Порядок слов даты и времени}
    type: choice
    default: CDAB
    options:
      - {value: CDAB, title: {en: Low word first, ru: Младшее слово первым}}
      - {value: ABCD, title: {en: High word first, ru: Старшее слово первым}}
    assumed: true

definitions:
  statuses: &statuses
    0: good
    1: sensorBreak
    2: calculationError
    3: noSuchChannel
    4: memoryReadError
    5: memoryWriteError
    6: noResult
    8: overRange
    10: coldJunctionUnknown
    11: adcReadError
    12: inputVoltageError
    13: underRange
    14: unknownSensorType
    15: memoryDataError
    16: badParameterNumber
    17: badParameterValue
    19: adcFault
    21: unknownProcessing
    22: badProcessingParameters
  status: &status
    - {point: model, codes: {73: "=n > 4 ? 'noSuchChannel' : 'good'", 74: "=n > 8 ? 'noSuchChannel' : 'good'"}, otherwise: good, optional: true}
    - {point: enabled$n, codes: {0: channelOff}, otherwise: good, optional: true}
    - {point: status$n, codes: *statuses}
  # A measurement is given even while its channel's settings can't be read, and then has no unit.
  channelUnit: &channelUnit {unitFrom: unit$n, unit: ""}
  wrongLength: &wrongLength wrong data length. Take floats whole, and measurements in groups of four registers
  readOnly: &readOnly the register is read-only. Check the address

modbus:
  functions: [1, 3, 5, 6, 15, 16]
  coilOn: =coilOn
  # A read must be a whole multiple of its parameter's size.
  merge: sameSize
  # The manual does not say whether its "20" and "21" are decimal or hex.
  exceptions: {20: *wrongLength, 0x20: *wrongLength, 21: *readOnly, 0x21: *readOnly}
  clock: clock
  identify: [model, modelCode1, modelCode2, variantCode1, variantCode2, hardwareVersion, softwareVersion, text]
  match: {model: [TM5102, TM5103, TM5104]}
  settingsFrom:
    channels: {point: model, values: {TM5102: 4, TM5103: 8, TM5104: 16}}
  actions:
    restart: {title: {en: Restart the thermometer, ru: Перезапустить прибор}, write: {restart: true}}
  blocks:
    - {table: holding, address: 0x520, length: 4, repeat: {count: =channels, step: 4}}

  groups:
    - table: holding
      repeat: {count: =channels, step: 4}
      points:
        temperature$n: {address: 0x520, type: float32, <<: *channelUnit, status: *status, simulate: {min: 20, max: 25}, title: {en: Temperature of channel $n, ru: Температура канала $n}}
        status$n: {address: 0x522, enum: *statuses, poll: false, title: {en: Error code of channel $n, ru: Код ошибки канала $n}}
        timerCode$n: {address: 0x523, poll: false, title: {en: Timer code of channel $n, ru: Код таймера канала $n}}

    - table: holding
      poll: false
      points:
        result$n: {address: 0x500, repeat: {count: =channels, step: 2}, type: float32, <<: *channelUnit, status: *status, title: {en: Copy of the temperature of channel $n, ru: Копия температуры канала $n}}
        # Sensor types up to 21 are RTDs and thermocouples. The rest, and arithmetic, may give any quantity.
        unit$n: {address: 0x860, repeat: {count: =channels}, formula: "raw <= 21 && operation$n == 'off' ? '°C' : ''", interval: 60000, hidden: true}
        modelCode$n: {address: 0xD2, repeat: {count: 2}, simulate: 0, title: {en: "Numeric model designation, word $n", ru: "Цифровое обозначение модели, слово $n"}}
        variantCode$n: {address: 0xD4, repeat: {count: 2}, simulate: 0, title: {en: "Variant, word $n", ru: "Вариант исполнения, слово $n"}}
        model:
          title: {en: Model, ru: Тип прибора}
          address: 0x400
          interval: 60000
          enum: {73: TM5102, 74: TM5103, 75: TM5104}
          simulate: "=channels == 4 ? 'TM5102' : channels == 8 ? 'TM5103' : 'TM5104'"
        hardwareVersion: {address: 0x403, simulate: 2, title: {en: Hardware version, ru: Версия электроники}}
        softwareVersion: {address: 0x404, simulate: 17, title: {en: Firmware version, ru: Версия ПО}}
        clockDrift: {formula: "4.34 * (clockTrim > 32 ? 32 - clockTrim : clockTrim)", unit: ppm, title: {en: Clock drift that is being corrected, ru: Корректируемый уход часов}}

    - table: holding
      type: float32
      writable: true
      poll: false
      repeat: {count: =channels, step: 2}
      points:
        firstSetpoint$n: {address: 0x700, <<: *channelUnit, simulate: 10, title: {en: First set-point (SEt1) of channel $n, ru: Первая уставка канала $n (SEt1)}}
        firstHysteresis$n: {address: 0x720, <<: *channelUnit, simulate: 0.5, title: {en: First hysteresis (HYS1) of channel $n, ru: Гистерезис первой уставки канала $n (HYS1)}}
        secondSetpoint$n: {address: 0x740, <<: *channelUnit, simulate: 80, title: {en: Second set-point (SEt2) of channel $n, ru: Вторая уставка канала $n (SEt2)}}
        secondHysteresis$n: {address: 0x760, <<: *channelUnit, simulate: 0.5, title: {en: Second hysteresis (HYS2) of channel $n, ru: Гистерезис второй уставки канала $n (HYS2)}}
        barMin$n: {address: 0x800, simulate: 0, title: {en: Start of the bar scale (ScL) of channel $n, ru: Минимум шкалы индикации канала $n (ScL)}}
        barMax$n: {address: 0x820, simulate: 100, title: {en: End of the bar scale (ScH) of channel $n, ru: Максимум шкалы индикации канала $n (ScH)}}
        shift$n: {address: 0x8B0, simulate: 0, title: {en: Offset (SHFn) of channel $n, ru: Смещение характеристики канала $n (SHFn)}}
        gain$n: {address: 0x8D0, simulate: 1, title: {en: Slope (GAin) of channel $n, ru: Наклон характеристики канала $n (GAin)}}
        breakLow$n: {address: 0x910, simulate: -200, title: {en: Low sensor-break limit (brdL) of channel $n, ru: Нижний предел обрыва датчика канала $n (brdL)}}
        breakHigh$n: {address: 0x930, simulate: 600, title: {en: High sensor-break limit (brdH) of channel $n, ru: Верхний предел обрыва датчика канала $n (brdH)}}
        sensorResistance$n: {address: 0x990, unit: Ω, simulate: 100, title: {en: RTD resistance at 0 °C (rES0) of channel $n, ru: Сопротивление ТС при 0 °C канала $n (rES0)}}
        leadResistance$n: {address: 0x9B0, unit: Ω, simulate: 0, title: {en: Lead resistance (rESL) of channel $n, ru: Сопротивление линии ТС канала $n (rESL)}}
        rangeLow$n: {address: 0x9E0, simulate: 0, title: {en: Start of the conversion range (IdPL) of channel $n, ru: Нижний предел преобразования канала $n (IdPL)}}
        rangeHigh$n: {address: 0xA00, simulate: 100, title: {en: End of the conversion range (IdPH) of channel $n, ru: Верхний предел преобразования канала $n (IdPH)}}

    - table: holding
      writable: true
      poll: false
      repeat: {count: =channels}
      points:
        setpointKind$n: {address: 0x780, enum: {0: lowAndHigh, 1: twoLow, 2: twoHigh}, title: {en: Kind of set-points (StYP) of channel $n, ru: Тип уставок канала $n (StYP)}}
        coldJunctionChannel$n: {address: 0x7F0, min: 0, max: =channels, simulate: 0, title: {en: "Cold-junction channel of channel $n; zero is none", ru: "Канал компенсатора холодного спая для канала $n; ноль: нет"}}
        barKind$n: {address: 0x840, enum: {0: dot, 1: column}, title: {en: Kind of bar display (SctP) of channel $n, ru: Тип шкальной индикации канала $n (SctP)}}
        displayColor$n: {address: 0x850, enum: {0: "off", 1: auto, 2: green, 3: yellow, 4: red}, simulate: auto, title: {en: Display colour (iCOL) of channel $n, ru: Цвет индикатора канала $n (iCOL)}}
        sensorType$n:
          title: {en: Sensor type (SEnS) of channel $n, ru: Тип датчика канала $n (SEnS)}
          address: 0x860
          interval: 60000
          enum: {0: cu85, 1: cu65, 2: cu81, 3: cu61, 4: ptH5, 5: ptH1, 6: ptb1, 7: ni1, 8: gr21, 9: gr23,
            10: tcH, 11: tcL, 12: tcS, 13: tcR, 14: tcB, 15: tcA1, 16: tcA2, 17: tcA3, 18: tcJ, 19: tcT, 20: tcN, 21: tcE,
            22: i05, 23: i020, 24: i420, 25: u100, 26: u75, 27: r320}
          simulate: ptH1
        operation$n:
          title: {en: Arithmetic (InPC) of channel $n, ru: Математическая операция канала $n (InPC)}
          address: 0x880
          interval: 60000
          enum: {0: "off", 1: difference, 2: mean, 3: sum, 4: product, 5: first, 6: quotient}
        firstOperand$n: {address: 0x890, simulate: =n, title: {en: "Channel that is the first operand (InC1) of channel $n", ru: Первый канал операции канала $n (InC1)}}
        secondOperand$n: {address: 0x8A0, simulate: =n, title: {en: "Channel that is the second operand (InC2) of channel $n", ru: Второй канал операции канала $n (InC2)}}
        decimals$n: {address: 0x8F0, simulate: 1, title: {en: Decimal places (PrcS) of channel $n, ru: Число знаков после запятой канала $n (PrcS)}}
        averaging$n: {address: 0x900, simulate: 1, title: {en: Averaged measurements (nSu) of channel $n, ru: Число усреднений канала $n (nSu)}}
        rootLinearLimit$n: {address: 0x980, simulate: 0, title: {en: Limit of the square root's linear part (Sil) of channel $n, ru: Граница линеаризации квадратного корня канала $n (Sil)}}
        wiring$n: {address: 0x9D0, enum: {0: threeWire, 1: twoWire}, title: {en: RTD wiring (Lc) of channel $n, ru: Схема подключения ТС канала $n (Lc)}}
        coldJunctionType$n:
          title: {en: Cold-junction sensor (JCt) of channel $n, ru: Тип компенсатора канала $n (JCt)}
          address: 0xA20
          enum: {0: cu85, 1: cu65, 2: cu81, 3: cu61, 4: ptH5, 5: ptH1, 6: ptb1, 7: ni1, 8: gr21, 9: gr23}
        squareRoot$n: {table: coil, address: 0x950, title: {en: Square root of channel $n is on (Sqr), ru: Корнеизвлечение канала $n включено (Sqr)}}
        testing$n: {table: coil, address: 0x960, title: {en: Testing of channel $n is on (CutE), ru: Тестирование канала $n включено (CutE)}}
        negativeRootIsZero$n: {table: coil, address: 0x970, title: {en: Root of a negative value of channel $n is zero (ZSqr), ru: Обнуление корня из отрицательного значения канала $n (ZSqr)}}
        enabled$n: {table: coil, address: 0xAF0, interval: 10000, simulate: true,
          arms: {off: false, points: [sensorType$n, wiring$n, firstSetpoint$n, firstHysteresis$n, secondSetpoint$n, secondHysteresis$n,
            setpointKind$n, breakLow$n, breakHigh$n, rangeLow$n, rangeHigh$n, shift$n, gain$n]},
          title: {en: Channel $n is on (InPE), ru: Канал $n включён (InPE)}}

    - table: holding
      writable: true
      poll: false
      points:
        text: {address: 0x40E, type: string, length: 8, encoding: windows-1251, simulate: Котельная, title: {en: User's text, ru: Текст пользователя}}
        blink: {address: 0x416, type: boolean, role: control, title: {en: Display blinks, ru: Мигание индикации}}
        restart: {address: 0x418, type: boolean, role: command, confirm: true, title: {en: Restart, ru: Перезапуск}}
        polynomialPoints: {address: 0xA50, simulate: 0, title: {en: Points of the polynomial, ru: Число точек полиномиальной аппроксимации}}
        polynomialDivisor: {address: 0xA51, type: float32, simulate: 1, title: {en: Divisor of the polynomial's argument (B0), ru: Делитель аргумента полинома (B0)}}
        polynomialA$n: {address: 0xA53, repeat: {count: 10, step: 2, from: 0}, type: float32, simulate: "=n == 1 ? 1 : 0", title: {en: Polynomial coefficient A$n, ru: Коэффициент полинома A$n}}
        setpointPassword: {address: 0xC00, role: password, title: {en: Password for the set-points, ru: Пароль доступа к уставкам}}
        configurationPassword: {address: 0xC01, role: password, title: {en: Password for the configuration, ru: Пароль доступа к конфигурации}}
        relayPreset: {address: 0xD00, enum: {0: user, 1: TM5102, 2: TM5103, 3: TM5104},
          arms: {points: [firstSetpoint*, firstHysteresis*, secondSetpoint*, secondHysteresis*, setpointKind*, relayMajority*, relayTimer*]},
          title: {en: Relay table in use (rL), ru: Действующая таблица реле (rL)}}
        relayMajority$n: {address: 0xD10, repeat: {count: 8}, simulate: 1, title: {en: Majority scheme of relay $n (nSP), ru: Мажоритарная схема реле $n (nSP)}}
        relayTimer$n: {address: 0xD20, repeat: {count: 8}, simulate: 0, title: {en: Timer of relay $n (trL), ru: Таймер реле $n (trL)}}
        relayTable: {address: 0xD30, type: hex, length: 64,
          arms: {points: [relayPreset, firstSetpoint*, firstHysteresis*, secondSetpoint*, secondHysteresis*, setpointKind*, relayMajority*, relayTimer*]},
          title: {en: "User's relay table, 128 bytes in hex", ru: "Таблица реле пользователя, 128 байт в hex"}}
        clock: {address: 0xEE0, type: datetime, layout: "year:6 month0:4 day0:5 hour:5 minute:6 second:6", order: =dateOrder, title: {en: Date and time, ru: Дата и время}}
        clockTrim: {address: 0xEE2, min: 0, max: 63, invalid: {32: invalid}, simulate: 0, title: {en: Code of the clock correction, ru: Код коррекции хода часов}}

    - table: holding
      writable: true
      poll: false
      role: line
      points:
        unitId: {address: 0x408, min: 1, max: 254, title: {en: Modbus address, ru: Адрес Modbus}}
        baudRate: {address: 0x409, enum: {4: 2400, 5: 4800, 6: 9600, 7: 19200, 8: 38400, 9: 57600, 10: 115200}, simulate: 9600, title: {en: Baud rate, ru: Скорость обмена}}
        parity: {address: 0x40A, enum: {0: noneTwoStopBits, 1: odd, 2: even, 3: noneOneStopBit}, title: {en: Parity, ru: Чётность}}
        lineBias: {table: coil, address: 0x4F0, title: {en: RS-485 bias is on (Pull), ru: Смещение линии RS-485 включено (Pull)}}
