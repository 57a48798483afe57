format: 1
id: ph-4122
title: {en: pH-4122 two-channel pH meter, ru: Двухканальный pH-метр pH-4122}
maker: {en: NPP Avtomatika, ru: НПП «Автоматика»}
kind: sensor
driver: ph-4122

# A character always has 11 bits, so without parity there are two stop bits.
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}

settings:
  archiveAddressing:
    title: {en: What an archive address counts, ru: Единица адреса в архиве}
    type: choice
    default: registers
    options:
      - {value: registers, title: {en: Registers, ru: Регистры}}
      - {value: bytes, title: {en: Bytes, ru: Байты}}
    assumed: true
  archiveScale1:
    title: {en: "Archive step of channel 1 if it is not pH (0: unknown)", ru: "Шаг архива канала 1, если это не pH (0: неизвестен)"}
    type: number
    default: 0
    min: 0
    assumed: true
  archiveScale2:
    title: {en: "Archive step of channel 2 if it is not pH (0: unknown)", ru: "Шаг архива канала 2, если это не pH (0: неизвестен)"}
    type: number
    default: 0
    min: 0
    assumed: true
  archiveZero:
    title: {en: Archive code of zero in a channel that is not pH, ru: "Код нуля в архиве канала, измеряющего не pH"}
    type: integer
    default: 1024
    min: 0
    max: 8191
    assumed: true

definitions:
  sources: &sources {0: value1, 1: temperature1, 2: value2, 3: temperature2}

modbus:
  # The meter answers within 100 ms; the rest is for adapters and serial servers.
  timeout: 300
  functions: [3, 6, 8, 16, 17, 20]
  lineChanges: atOnce
  maxRead: 47
  maxWrite: 13
  busyWriteRetries: 5
  exceptions:
    5: the meter is still fetching this part of its archive. Send the same request again
    6: {title: "the meter is busy: it is in hold mode, or drawing a graph. Try again later", busy: true}
  match: {protocol: rtu, asciiDelimiter: 10, secondQuantity1: temperature, secondQuantity2: temperature}

  groups:
    - table: holding
      repeat: {count: 2, step: 6}
      points:
        value$n: {address: 0x06, type: float32, unitFrom: unit$n, unit: "", simulate: {min: 6.8, max: 7.4}, title: {en: "pH, EMF or conductivity, channel $n", ru: "pH, ЭДС или УЭП, канал $n"}}
        temperature$n: {address: 0x09, type: float32, unit: °C, title: {en: "Temperature, channel $n", ru: "Температура, канал $n"}}

    - table: holding
      repeat: {count: 2, step: 6}
      type: uint8
      points:
        unit$n: {address: 0x05, enum: {0: pH, 1: mV, 2: mS, 3: µS}, setByHand: true, title: {en: "Unit of the main value, channel $n", ru: "Единица основного параметра, канал $n"}}
        secondQuantity$n: {address: 0x08, enum: {0: temperature}, poll: false, title: {en: "Second quantity, channel $n", ru: "Дополнительный параметр, канал $n"}}

    - table: holding
      points:
        mode: {address: 0x05, type: uint8, byte: high, enum: {0: measuring, 1: programming}, title: {en: Mode, ru: Режим}}
        protocol: {address: 0x02, enum: {0: rtu}, poll: false, title: {en: Modbus framing, ru: Тип протокола Modbus}}
        asciiDelimiter: {address: 0x04, poll: false, simulate: 10, title: {en: "ASCII delimiter, unused", ru: "Разделитель ASCII-сообщений, не используется"}}

    - table: holding
      writable: true
      poll: false
      role: line
      points:
        baudRate: {address: 0x00, enum: {0: 1200, 1: 2400, 2: 4800, 3: 9600, 4: 19200, 5: 38400, 6: 57600, 7: 115200}, simulate: 9600, title: {en: Baud rate, ru: Скорость обмена}}
        parity: {address: 0x01, enum: {0: none, 1: none, 2: even, 3: odd}, title: {en: Parity, ru: Чётность}}
        unitId: {address: 0x03, min: 1, max: 247, simulate: 1, title: {en: Modbus address, ru: Адрес Modbus}}

    - table: holding
      writable: true
      poll: false
      repeat: {count: 4, step: 5}
      points:
        relaySource$n: {address: 0x11, type: uint8, enum: *sources, title: {en: Value that drives relay $n, ru: Параметр реле $n}}
        relayMode$n: {address: 0x11, type: uint8, byte: high, enum: {0: "off", 1: below, 2: above}, simulate: above,
          arms: {off: "off", points: [relaySource$n, relaySetpoint$n, relayThreshold$n], offFor: [relaySource$n]},
          title: {en: When relay $n operates, ru: Условие срабатывания реле $n}}
        relaySetpoint$n: {address: 0x12, type: float32, simulate: 8.5, title: {en: Set-point of relay $n, ru: Уставка реле $n}}
        relayThreshold$n: {address: 0x14, type: float32, simulate: 0.1, title: {en: Threshold of relay $n, ru: Порог реле $n}}

    - table: holding
      writable: true
      poll: false
      repeat: {count: 2, step: 5}
      points:
        outputSource$n: {address: 0x25, type: uint8, enum: *sources, title: {en: Value that drives analogue output $n, ru: Параметр аналогового выхода $n}}
        outputRange$n: {address: 0x25, type: uint8, byte: high, enum: {0: 4-20mA, 1: 0-20mA, 2: 0-5mA}, title: {en: Current range of analogue output $n, ru: Диапазон тока аналогового выхода $n}}
        outputLow$n: {address: 0x26, type: float32, simulate: 0, title: {en: Value at the lowest current of output $n, ru: Нижнее значение диапазона выхода $n}}
        outputHigh$n: {address: 0x28, type: float32, simulate: 14, title: {en: Value at the highest current of output $n, ru: Верхнее значение диапазона выхода $n}}
