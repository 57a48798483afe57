format: 1
id: cp8501
title: {en: CP8501 panel meter, ru: Щитовой измеритель ЦП8501}
maker: {en: Electropribor, ru: МНПП «Электроприбор»}
kind: indicator
driver: cp8501

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  parameters:
    title: {en: Measured parameters, ru: Число измеряемых параметров}
    type: integer
    default: 1
    min: 1
    max: 3
  unit:
    title: {en: "Unit of the values (empty: as the meter says)", ru: "Единица измерения (пусто: по данным прибора)"}
    type: text
    default: ""
  nominal:
    title: {en: "IEC 101: nominal value (0: give its share)", ru: "МЭК 101: номинальное значение (0: выдавать долю)"}
    type: number
    default: 0
    min: 0
  modbusOrder:
    title: {en: "Modbus: byte order of floats", ru: "Modbus: порядок байтов float"}
    type: choice
    default: ABCD
    options: [ABCD, CDAB, BADC, DCBA]
    assumed: true
  wideByteCount:
    title: {en: "Modbus: function 16 has a two-byte count", ru: "Modbus: счётчик байтов функции 16 занимает два байта"}
    type: boolean
    default: false
    assumed: true
  electropriborOrder:
    title: {en: "Electropribor: byte order of floats", ru: "Электроприбор: порядок байтов float"}
    type: choice
    default: DCBA
    options: [DCBA, ABCD, CDAB, BADC]
    assumed: true
  crcOrder:
    title: {en: "Electropribor: byte order of the CRC", ru: "Электроприбор: порядок байтов CRC"}
    type: choice
    default: lowFirst
    options:
      - {value: lowFirst, title: {en: Low byte first, ru: Младший байт первым}}
      - {value: highFirst, title: {en: High byte first, ru: Старший байт первым}}
    assumed: true
  firstParameter:
    title: {en: "Electropribor: number of the first parameter", ru: "Электроприбор: номер первого параметра"}
    type: integer
    default: 0
    min: 0
    max: 1
    assumed: true
  encoding:
    title: {en: Encoding of the info text, ru: Кодировка дополнительной информации}
    type: choice
    default: windows-1251
    options: [windows-1251, ibm866, utf-8]
    assumed: true

# What a point means, whichever protocol carries it.
definitions:
  - &value
    title: {en: Measured value $n, ru: Измеренное значение $n}
    unit: =unit
    unitFrom: "=unit ? null : 'unit$n'"
    simulate: {min: 225, max: 235}
  - &fullScale
    title: {en: Full scale of value $n, ru: Предел шкалы значения $n}
    simulate: 250
  - &unit
    title: {en: Unit of value $n, ru: Единица измерения значения $n}
    enum: {0: "", 1: V, 2: A, 3: W, 4: var, 5: kV, 6: kA, 7: kW, 8: kvar, 9: MV, 10: MA, 11: MW, 12: Mvar}
    interval: 10000
    simulate: V
  - &decimalPoint
    title: {en: Place of the decimal point of value $n, ru: Положение десятичной точки значения $n}
    min: 0
    simulate: 2
  - &parameterCount {title: {en: Number of measured parameters, ru: Количество измеряемых параметров}, simulate: =parameters}
  - &serialNumber {title: {en: Serial number, ru: Заводской номер}, simulate: 1207}
  - &yearMade {title: {en: Year of manufacture, ru: Год выпуска}, simulate: 2021}
  - &info {title: {en: Free text of up to 64 bytes, ru: Дополнительная информация (до 64 байт)}, simulate: Feeder 1}
  - &address {title: {en: Network address, ru: Сетевой адрес}, simulate: 1}
  - &baudRate
    title: {en: Baud rate, ru: Скорость обмена}
    enum: {0: 600, 1: 1200, 2: 2400, 3: 4800, 4: 9600}
    simulate: 9600

modbus:
  unitId: 1
  functions: [3, 6, 16]
  # Addresses count bytes, so the next register of one item is no address, and each item is read alone.
  merge: false
  maxRead: 32
  maxWrite: 32
  wideByteCount: =wideByteCount
  lineChanges: atOnce
  blocks:
    - {table: holding, address: 100, length: 4, repeat: {count: =parameters, step: 8}}
  exceptions:
    1: the meter does not have this function
    2: the meter has nothing at this address. Its addresses count bytes
    3: the meter does not take this value or size
    4: the meter failed while carrying out the request
  exceptionDetail: lastError
  identify: [serialNumber, yearMade, softwareVersion, parameterCount, info]
  match:
    parameterCount: [1, 2, 3]
    nCoeff: [0, 1]
    brightness: [0, 1, 2, 3, 4]
    decimalPoint1: [0, 1, 2, 3, 4, 5, 6, 7]
    lastError: [none, misalignedAddress, sizeTooLarge, absentOrClosed, inexactSize, invalidNetworkAddress, invalidValue, hardwareProtected, wrongPassword]

  groups:
    - table: holding
      repeat: {count: =parameters, step: 4}
      points:
        value$n: {<<: *value, address: 0, type: float32, order: =modbusOrder}

    # One structure of four registers. 102 and 103 are places in it, and never go on the wire.
    - table: holding
      repeat: {count: =parameters, step: 8}
      writable: true
      poll: false
      points:
        fullScale$n: {<<: *fullScale, address: 100, type: float32, order: =modbusOrder, min: 0.001, max: 9999}
        unit$n: {<<: *unit, address: 102}
        decimalPoint$n: {<<: *decimalPoint, address: 103, max: 3}

    - table: holding
      poll: false
      points:
        upperLimit$n: {address: 200, repeat: {count: =parameters, step: 2}, simulate: 250, title: {en: Upper limit of value $n, ru: Верхний предел значения $n}}
        parameterCount: {<<: *parameterCount, address: 1000}
        softwareVersion: {address: 1012, simulate: 12, title: {en: Software version, ru: Версия программы}}
        lastError:
          title: {en: Reason for the last exception, ru: Причина последнего аномального ответа}
          address: 2040
          enum:
            0: none
            0x40: misalignedAddress
            0x41: sizeTooLarge
            0x42: absentOrClosed
            0x43: inexactSize
            0x44: invalidNetworkAddress
            0x45: invalidValue
            0x46: hardwareProtected
            0x47: wrongPassword

    - table: holding
      writable: true
      poll: false
      points:
        nCoeff: {address: 1004, min: 0, max: 1, simulate: 0, title: {en: NCoeff (the manual gives no meaning), ru: NCoeff (назначение в руководстве не указано)}}
        brightness: {address: 1006, min: 0, max: 4, simulate: 0, title: {en: Display brightness, ru: Яркость индикации}}
        info: {<<: *info, address: 1100, type: string, length: 32, encoding: =encoding}
        # Set at the factory: a restore must not give a new meter the old one's identity.
        serialNumber: {<<: *serialNumber, address: 1008, min: 1, role: calibration}
        yearMade: {<<: *yearMade, address: 1010, role: calibration}
        address: {<<: *address, address: 1002, min: 1, max: 247, role: line}
        baudRate: {<<: *baudRate, address: 1014, role: line, writeOnly: true}
        parity: {address: 1016, enum: {0: none, 1: odd, 2: even}, role: line, writeOnly: true, title: {en: Parity, ru: Контроль чётности}}

electropribor:
  order: =electropriborOrder
  crcOrder: =crcOrder
  encoding: =encoding

  groups:
    - repeat: {count: =parameters}
      parameter: =firstParameter + n - 1
      points:
        value$n: {<<: *value, field: value}
        fullScale$n: {<<: *fullScale, field: fullScale, writable: true, poll: false}
        unit$n: {<<: *unit, field: unit, otherCodes: true, writable: true, poll: false}
        decimalPoint$n: {<<: *decimalPoint, field: decimalPoint, max: 7, writable: true, poll: false}

    - poll: false
      points:
        parameterCount: {<<: *parameterCount, field: parameterCount}
        serialNumber: {<<: *serialNumber, field: serialNumber}
        yearMade: {<<: *yearMade, field: year, offset: 2000}

    - writable: true
      poll: false
      points:
        brightness: {field: brightness, min: 0, max: 2, simulate: 0, title: {en: "Display brightness (0: brightest)", ru: "Яркость индикации (0: наибольшая)"}}
        info: {<<: *info, field: info}
        address: {<<: *address, field: address, min: 0, max: 0x7FFF, role: line}
        baudRate: {<<: *baudRate, field: speed, role: line}

iec101:
  stopBits: 2
  continuous: true
  commonAddressFollowsLink: true
  singleCharacter: false
  types: [100, 102]
  simulate: {type: 9}
  points:
    # In types 9 and 21, 15000 is the nominal value. A share of an unknown nominal has no unit.
    value1:
      title: {en: Measured value 1, ru: Измеренное значение 1}
      address: 0
      normalisedScale: =(nominal || 1) / 15000
      normalisedDecimals: 6
      normalisedShare: =nominal == 0
      unit: =unit || null
      simulate: {min: =0.9 * (nominal || 1), max: =0.94 * (nominal || 1)}
