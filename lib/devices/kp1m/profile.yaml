format: 1
id: kp1m
title: {en: KP1M indicator, ru: Прибор показывающий КП1М}
maker: {en: Teplopribor-Sensor, ru: Теплоприбор-Сенсор}
kind: indicator
driver: kp1m

line: {dataBits: 8, parity: none, stopBits: 1}

settings:
  unit:
    title: {en: Unit of the value and the set-points, ru: Единица измерения значения и уставок}
    type: text
    default: ""
  order:
    title: {en: Byte order of numbers, ru: Порядок байтов в числах}
    type: choice
    default: DCBA
    assumed: true
    options: [DCBA, ABCD, CDAB, BADC]
  valueRegister:
    title: {en: Register of the displayed value, ru: Регистр отображаемого значения}
    type: choice
    default: 11
    assumed: true
    options: [11, 9]
  firstStateBit:
    title: {en: Bit of set-point 1 and relay 1 in the state bytes, ru: Бит уставки 1 и реле 1 в байтах состояния}
    type: choice
    default: 0
    assumed: true
    options:
      - {value: 0, title: {en: "Bit 0, counting up", ru: "Бит 0, далее по возрастанию"}}
      - {value: 3, title: {en: "Bit 3, counting down", ru: "Бит 3, далее по убыванию"}}
  bcdClock:
    title: {en: The clock is in BCD, ru: Часы в двоично-десятичном коде}
    type: boolean
    default: false
    assumed: true

definitions:
  directions: &directions {0: below, 1: above}
  contacts: &contacts {0: open, 1: closed}

modbus:
  framing: ascii
  order: =order
  functions: [3, 4, 16]
  # Set to address 0 it answers every address, as 0.
  answersAsUnit: 0
  broadcast: false
  # A garbled request was not carried out.
  busyWriteRetries: 2
  # The manual lists no codes. These are the bits of the same maker's Disk 250M.
  exceptionBits:
    0: bit 0, probably an ADC fault
    1: bit 1, probably a memory fault
    2: bit 2, probably a display fault
    3: bit 3, probably a sensor break
    4: bit 4, of unknown meaning
    5: bit 5, probably an unknown register
    6: bit 6, probably an unknown function
    7: {title: "bit 7, probably a wrong checksum", retry: true}
  clock: clock
  identify: [unitId, protocol, inputType]

  groups:
    # The manual does not name the bits of either word, so any of them counts.
    - table: input
      type: float32
      status: [{point: errorFlags}, {point: warningFlags, otherwise: warning, keep: true}]
      points:
        value: {address: =valueRegister, unit: =unit, simulate: {min: 58, max: 62}, title: {en: Measured value, ru: Измеренное значение}}
        physicalValue: {address: "=valueRegister == 11 ? 9 : 11", simulate: {min: 122.5, max: 124}, title: {en: Measured physical quantity, ru: Измеренная физическая величина}}
        coldJunctionTemperature: {address: 7, unit: °C, title: {en: Cold junction temperature, ru: Температура датчика холодного спая}}

    - table: input
      points:
        errorFlags: {address: 4, title: {en: Error flags, ru: Флаги ошибки}}
        warningFlags: {address: 5, title: {en: Warning flags, ru: Флаги предупреждений}}
        clock: {address: 0, type: datetime, layout: "second:8 minute:8 hour:8 weekday:8 day:8 month:8 year:8 zero:8", bcd: =bcdClock, poll: false, title: {en: Clock, ru: Часы}}

    - table: input
      address: 6
      type: uint8
      bit: "=firstStateBit == 0 ? n - 1 : 4 - n"
      repeat: {count: 4, step: 0}
      points:
        setpointActive$n: {byte: high, title: {en: Set-point $n is active, ru: Состояние уставки $n}}
        relay$n: {byte: low, title: {en: State of relay $n, ru: Состояние реле $n}}

    - table: holding
      type: uint8
      writable: true
      poll: false
      points:
        unitId: {address: 0, byte: high, role: line, min: 0, max: 247, simulate: 1, title: {en: Modbus address (0 answers to any), ru: Адрес прибора в сети (0 — отвечает на любой)}}
        baudRateCode: {address: 0, byte: low, role: line, simulate: 2, title: {en: Code of the baud rate, ru: Код скорости обмена}}
        protocol: {address: 1, byte: high, role: line, enum: {0: ascii, 1: rtu}, title: {en: Modbus framing, ru: Тип протокола}}
        inputType:
          address: 1
          byte: low
          simulate: pt100
          title: {en: Sensor or input signal, ru: НСХ (вид входного сигнала)}
          enum:
            0: p50
            1: p100
            2: m50w1426
            3: m100w1426
            4: pt50
            5: pt100
            6: m50
            7: m100
            8: grade21
            9: grade23
            10: thermocoupleS
            11: thermocoupleK
            12: thermocoupleL
            13: thermocoupleB
            14: thermocoupleA1
            15: thermocoupleJ
            16: thermocoupleN
            17: current0to5mA
            18: current0to20mA
            19: current4to20mA
            20: current20to4mA
            21: voltage0to20mV
            22: voltage0to100mV
            23: voltage0to1V
            24: voltagePlusMinus1V
            25: resistance0to1000Ohm
        dailyClockCorrection: {address: 2, byte: high, unit: s, simulate: 0, title: {en: Daily correction of the clock, ru: Суточная коррекция времени}}
        decimalPlaces: {address: 2, byte: low, min: 0, max: 3, simulate: 1, title: {en: Decimal places on the display, ru: Положение запятой}}
        filterPeriod: {address: 3, byte: high, unit: s, min: 0, max: 10, simulate: 2, title: {en: Filter period, ru: Период фильтрации}}
        archivePeriod: {address: 3, byte: low, unit: s, min: 0, max: 99, simulate: 10, title: {en: Archive period, ru: Период архивации}}
        rangeLow: {address: 4, type: int16, simulate: 0, title: {en: Low end of the measuring range, ru: Нижний предел диапазона измерений}}
        rangeHigh: {address: 6, type: int16, simulate: 200, title: {en: High end of the measuring range, ru: Верхний предел диапазона измерений}}
        barGraphLow: {address: 8, type: int16, simulate: 0, title: {en: Low end of the bar graph and the conversion, ru: Нижний предел барграфа (преобразования)}}
        # The manual calls this one the low end too, though its symbol is that of a high end.
        barGraphHigh: {address: 10, type: int16, simulate: 200, title: {en: High end of the bar graph and the conversion, ru: Верхний предел барграфа (преобразования)}}
        reserved$n: {address: 5, type: uint16, repeat: {count: 4, step: 2}, hidden: true, simulate: 0}
        squareRoot: {address: 12, byte: high, bit: 0, title: {en: Square root extraction, ru: Корнеизвлечение}}
        coldJunctionCompensation: {address: 12, byte: high, bit: 1, title: {en: Cold junction compensation, ru: Компенсация холодного спая}}
        scaling: {address: 12, byte: high, bit: 2, title: {en: Scaling, ru: Масштабирование}}

    - table: holding
      type: uint8
      byte: high
      writable: true
      poll: false
      repeat: {count: 4, step: 5}
      points:
        setpoint$n: {address: 13, type: float32, unit: =unit, simulate: =70 + 10 * n, title: {en: Set-point $n, ru: Значение уставки $n}}
        hysteresis$n: {address: 15, type: float32, unit: =unit, simulate: 1, title: {en: Hysteresis of set-point $n, ru: Зона возврата уставки $n}}
        setpointType$n: {address: 17, bit: 0, width: 1, enum: *directions, simulate: above, title: {en: Type of set-point $n, ru: Тип уставки $n}}
        setpointKind$n: {address: 17, bit: 1, width: 1, enum: *directions, simulate: above, title: {en: Kind of set-point $n, ru: Вид уставки $n}}
        relayAtRest$n: {address: 17, bit: 2, width: 1, enum: *contacts, title: {en: Relay $n at rest, ru: Исходное состояние реле $n}}
        relayOnBreak$n: {address: 17, bit: 3, width: 1, enum: *contacts, title: {en: Relay $n on a sensor break, ru: Состояние реле $n при обрыве}}
        setpointEnabled$n: {address: 17, bit: 4, simulate: true,
          arms: {off: false, offFor: [setpointType$n, setpointKind$n, inputType, squareRoot, scaling],
            points: [setpoint$n, hysteresis$n, setpointType$n, setpointKind$n, relayAtRest$n, relayOnBreak$n,
            inputType, rangeLow, rangeHigh, decimalPlaces, squareRoot, coldJunctionCompensation, scaling]},
          title: {en: Set-point $n is on, ru: Включение уставки $n}}
