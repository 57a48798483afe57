format: 1
id: uachr-12
title: {en: PARMA UAChR 12 load-shedding relay, ru: Устройство частотной разгрузки ПАРМА УАЧР 12}
maker: {en: PARMA, ru: ПАРМА}
kind: relay
driver: uachr-12

line: {baudRate: 38400, dataBits: 8, parity: even, stopBits: 1}

settings:
  identityOrder:
    title: {en: Word order of the serial number and versions, ru: Порядок слов серийного номера и версий}
    type: choice
    default: CDAB
    assumed: true
    options:
      - {value: CDAB, title: {en: Low word first, ru: Младшее слово первым}}
      - {value: ABCD, title: {en: High word first, ru: Старшее слово первым}}
  nullOnFault:
    title: {en: "Modbus: no measurements while the relay signals a fault", ru: "Modbus: не выдавать измерения при сигнале «ОТКАЗ УСТР-ВА»"}
    type: boolean
    default: false
    assumed: true
  serialInGroups:
    title: {en: The serial number is two groups of four decimal digits, ru: Серийный номер — две группы по четыре десятичные цифры}
    type: boolean
    default: false
    assumed: true
  relayPassword:
    title: {en: "IEC 101: commands to the load relays need the password", ru: "МЭК 101: команды реле нагрузки требуют пароля"}
    type: boolean
    default: false
    assumed: true
  stateCoding:
    title: {en: "IEC 101: coding of a function’s state", ru: "МЭК 101: кодирование состояния функции"}
    type: choice
    default: standard
    assumed: true
    options:
      - {value: standard, title: {en: "1 is at rest, 2 has tripped", ru: "1 — покой, 2 — срабатывание"}}
      - {value: bits, title: {en: "Bit 0 is the start, bit 1 the trip", ru: "Бит 0 — пуск, бит 1 — срабатывание"}}
  enableOnPermits:
    title: {en: "IEC 101: the Enable input permits when on", ru: "МЭК 101: вход «РАЗРЕШЕНИЕ» разрешает при 1"}
    type: boolean
    default: true
    assumed: true
  inhibitReclosingOnPermits:
    title: {en: "IEC 101: the Inhibit Reclosing input permits when on", ru: "МЭК 101: вход «ЗАПРЕТ ЧАПВ» разрешает при 1"}
    type: boolean
    default: false
    assumed: true
  inhibitClosingOnPermits:
    title: {en: "IEC 101: the Inhibit Closing relay permits when on", ru: "МЭК 101: реле «ЗАПРЕТ ВКЛ.» разрешает при 1"}
    type: boolean
    default: true
    assumed: true
  faultOnIsHealthy:
    title: {en: "IEC 101: the Device Fault relay is on when healthy", ru: "МЭК 101: реле «ОТКАЗ УСТР-ВА» даёт 1 при исправности"}
    type: boolean
    default: false
    assumed: true

definitions:
  noSign: &noSign {unsigned: true, invalid: {0xFFFF: invalid}}
  unsigned: &unsigned {0xFFFF: invalid}
  signed: &signed {0x8000: invalid}
  whileHealthy: &whileHealthy {point: healthy, codes: {0: "=nullOnFault ? 'deviceFault' : 'good'"}, otherwise: good}
  # A double point as the boolean that Modbus gives.
  onOrOff: &onOrOff {type: double, enum: {1: false, 2: true}, invalid: {0: intermediate, 3: indeterminate}}
  # The settings are read from a buffer, which may hold any group.
  ofActiveGroup:
    - &sameGroup {point: bufferHoldsOtherGroup, otherwise: otherGroup}
    - &bufferIdle {point: bufferStatus, bits: {2: loading, 4: loading}}
    - &bufferValid {point: bufferValid, codes: {0: invalidGroup}, otherwise: good}

modbus:
  unitId: 1
  functions: [3, 4, 6, 8, 16]
  exceptions:
    1: illegal function. The relay has only functions 3, 4, 6, 16 and the echo of 8
    2: illegal data address. The request goes outside the relay’s registers
    3: illegal data value. The request asks for too many registers, or has a missing or wrong field
    4: access is blocked. Check the password. The relay also refuses while it is in service, while a discrete input blocks access, and while a function has started or tripped
  identify: [serialNumber, hardwareId, softwareVersion, nominalVoltage]
  match: {nominalVoltage: [100, 380], reservedInput: 0xFFFF}

  groups:
    - table: input
      status: *whileHealthy
      points:
        voltage: {formula: voltageCode * voltageMultiplier / voltageDivisor, decimals: 1, unit: V, title: {en: Voltage, ru: Напряжение}}
        voltageRate: {formula: voltageRateCode * voltageMultiplier / voltageDivisor, decimals: 1, unit: V/s, title: {en: Rate of change of voltage, ru: Скорость изменения напряжения}}
        frequency: {address: 0x02, scale: 0.01, unit: Hz, invalid: *unsigned, title: {en: Frequency, ru: Частота}}
        frequencyRate: {address: 0x03, type: int16, scale: 0.1, unit: Hz/s, invalid: *signed, simulate: 0, title: {en: Rate of change of frequency, ru: Скорость изменения частоты}}
        coarseVoltage: {address: 0x00, unit: V, invalid: *unsigned, poll: false, simulate: 380, title: {en: Voltage in whole volts, ru: Напряжение (грубо)}}
        coarseVoltageRate: {address: 0x01, type: int16, unit: V/s, invalid: *signed, poll: false, simulate: 0, title: {en: Rate of change of voltage in whole volts, ru: Скорость изменения напряжения (грубо)}}
        voltageCode: {address: 0x08, invalid: *unsigned, poll: false, simulate: {min: 966, max: 968}, title: {en: Voltage in the relay’s own units, ru: Напряжение в условных единицах}}
        voltageRateCode: {address: 0x09, type: int16, invalid: *signed, poll: false, simulate: 0, title: {en: Rate of change of voltage in the relay’s own units, ru: Скорость изменения напряжения в условных единицах}}

    - table: input
      address: 0x04
      status: {point: startWord, codes: *unsigned, otherwise: good}
      points:
        ufls1Started: {bit: 0, title: {en: UFLS-1 has started, ru: Пуск АЧР-1}}
        ufls2Started: {bit: 1, title: {en: UFLS-2 has started, ru: Пуск АЧР-2}}
        rocofStarted: {bit: 2, title: {en: ROCOF shedding has started, ru: Пуск АЧР-С}}
        uvlsStarted: {bit: 3, title: {en: UVLS has started, ru: Пуск АОСН}}
        reclosingStarted: {bit: 4, title: {en: Reclosing has started, ru: Пуск ЧАПВ}}
        ufls2LowVoltageStarted: {bit: 5, title: {en: The low-voltage timer of UFLS-2 has started, ru: Пуск АЧР-Н}}

    - table: input
      address: 0x05
      status: {point: tripWord, codes: *unsigned, otherwise: good}
      points:
        ufls1Tripped: {bit: 0, title: {en: UFLS-1 has tripped, ru: Срабатывание АЧР-1}}
        ufls2Tripped: {bit: 1, title: {en: UFLS-2 has tripped, ru: Срабатывание АЧР-2}}
        rocofTripped: {bit: 2, title: {en: ROCOF shedding has tripped, ru: Срабатывание АЧР-С}}
        uvlsTripped: {bit: 3, title: {en: UVLS has tripped, ru: Срабатывание АОСН}}
        reclosingTripped: {bit: 4, title: {en: Reclosing has operated, ru: Срабатывание ЧАПВ}}

    - table: input
      address: 0x06
      status: {point: inputWord, codes: *unsigned, otherwise: good}
      points:
        operationPermitted: {bit: 0, simulate: true, title: {en: The Enable input permits operation, ru: Разрешающий сигнал на входе «РАЗРЕШЕНИЕ»}}
        reclosingPermitted: {bit: 1, simulate: true, title: {en: The Inhibit Reclosing input permits reclosing, ru: Разрешающий сигнал на входе «ЗАПРЕТ ЧАПВ»}}

    - table: input
      address: 0x07
      status: {point: outputWord, codes: *unsigned, otherwise: good}
      points:
        closingPermitted: {bit: 0, simulate: true, title: {en: The Inhibit Closing relay permits closing (contact closed), ru: Разрешающий сигнал на выходе «ЗАПРЕТ ВКЛ.» (реле замкнуто)}}
        healthy: {bit: 1, simulate: true, title: {en: The Device Fault relay shows no fault (contact open), ru: Нет сигнала «ОТКАЗ УСТР-ВА» (реле разомкнуто)}}
        loadOffRelay: {bit: 2, title: {en: The Load Off relay is closed, ru: Реле «ОТКЛ. НАГР.» замкнуто}}
        loadOnRelay: {bit: 3, title: {en: The Load On relay is closed, ru: Реле «ВКЛ. НАГР.» замкнуто}}

    - table: input
      points:
        startWord: {address: 0x04, hidden: true}
        tripWord: {address: 0x05, hidden: true}
        inputWord: {address: 0x06, hidden: true}
        outputWord: {address: 0x07, hidden: true}
        voltageMultiplier: {address: 0x0A, invalid: *unsigned, poll: false, simulate: 11, title: {en: Multiplier from the relay’s own units to volts, ru: Множитель для перевода условных единиц в вольты}}
        voltageDivisor: {address: 0x0B, invalid: *unsigned, poll: false, simulate: 28, title: {en: Divisor from the relay’s own units to volts, ru: Делитель для перевода условных единиц в вольты}}
        reservedInput: {address: 0x0C, hidden: true, simulate: 0xFFFF}
        nominalVoltage: {address: 0x0D, unit: V, invalid: *unsigned, poll: false, simulate: 380, title: {en: Nominal voltage, ru: Номинальное напряжение}}
        interlocks:
          address: 0x0E
          invalid: *unsigned
          title: {en: State of the interlocks, ru: Состояние блокировок}
          simulate: [ufls1Enabled, ufls2Enabled, reclosingEnabled, enableInput, reclosingInput, inWorkingRange, inService, allFunctionsReset, reclosingAwaitsTrip]
          flags:
            0: ufls1Enabled
            1: ufls2Enabled
            2: rocofEnabled
            3: uvlsEnabled
            4: reclosingEnabled
            5: enableInput
            6: reclosingInput
            7: inWorkingRange
            8: inService
            9: reclosingBlockedByCommand
            10: allFunctionsReset
            11: loadOnCommandBlock1
            12: loadOnCommandBlock2
            13: reclosingAwaitsTrip
            14: sheddingAwaitsReclosing

    - table: input
      order: =identityOrder
      poll: false
      points:
        serialNumber: {address: 0x300, type: uint32, formula: "floor(raw / 65536) == 65535 ? null : serialInGroups ? floor(raw / 65536) * 10000 + raw % 65536 : raw", simulate: "=serialInGroups ? 11 * 65536 + 2345 : 112345", title: {en: Serial number, ru: Серийный номер}}
        hardwareId: {address: 0x302, type: hex, length: 2, simulate: "00000001", title: {en: Hardware identifier, ru: Идентификатор аппаратной части}}
        softwareVersion: {address: 0x304, type: hex, length: 2, simulate: "00000002", title: {en: Software version, ru: Версия ФПО}}

    - table: holding
      points:
        clockSeconds: {address: 0x1C, type: uint32, order: CDAB, formula: "floor(raw / 65536) == 65535 ? null : raw", unit: s, poll: false, title: {en: The clock’s seconds since the start of 2000, ru: Секунды по часам устройства с начала 2000 года}}
        clockMilliseconds: {address: 0x1E, unit: ms, invalid: *unsigned, poll: false, title: {en: The clock’s milliseconds, ru: Миллисекунды по часам устройства}}
        # The driver writes these two, and the keys that change inService.
        password: {address: 0x102, type: uint32, order: CDAB, role: password, hidden: true}
        bufferCommand: {address: 0x104, hidden: true, simulate: 0xFFFF}
        activeGroup: {address: 0x105, writable: true, min: 0, max: 8, invalid: *unsigned, simulate: 1, title: {en: Active setting group (0 is the test group), ru: Активная программа уставок (0 — тестовая)}}
        inService: {address: 0x106, enum: {0: false, 1: true}, invalid: *unsigned, simulate: true, title: {en: The relay is in service, ru: Устройство введено в работу}}
        bufferGroup: {address: 0x120, poll: false, invalid: *unsigned, simulate: 1, title: {en: Setting group in the buffer, ru: Программа уставок в буферной памяти}}
        reservedSettings: {address: 0x133, type: hex, length: 11, hidden: true, simulate: FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF}
        switchWord: {address: 0x13E, hidden: true}
        bufferStatus: {address: 0x13F, poll: false, flags: {0: succeeded, 2: singleAccess, 4: batchAccess}, simulate: [succeeded], title: {en: State of the last load or store of the buffer, ru: Статус чтения или записи программы уставок}}
        bufferValid: {address: 0x13F, bit: 0, hidden: true}
        bufferHoldsOtherGroup: {formula: bufferGroup != activeGroup, hidden: true}

    # Signed settings are offset binary: 0x7FFF is 0. The voltage limits span both models; the driver checks the model's own.
    - table: holding
      poll: false
      writable: true
      invalid: *unsigned
      status: [*sameGroup, *bufferIdle, *bufferValid]
      points:
        ufls1Frequency: {address: 0x121, scale: 0.01, unit: Hz, min: 45, max: 51, simulate: 48.8, title: {en: UFLS-1 trip frequency, ru: Частота срабатывания АЧР-1}}
        ufls1BlockingRate: {address: 0x122, scale: 0.1, offset: -3276.7, unit: Hz/s, min: -20, max: -0.1, simulate: -10, title: {en: Fall of frequency that blocks UFLS-1, ru: Блокировка АЧР-1 по скорости снижения частоты}}
        ufls1Delay: {address: 0x123, scale: 0.01, unit: s, min: 0.08, max: 0.5, simulate: 0.3, title: {en: UFLS-1 delay, ru: Задержка срабатывания АЧР-1}}
        ufls2StartFrequency: {address: 0x124, scale: 0.01, unit: Hz, min: 45, max: 51, simulate: 49, title: {en: UFLS-2 start frequency, ru: Частота пуска АЧР-2}}
        ufls2ResetFrequency: {address: 0x125, scale: 0.01, unit: Hz, min: 45, max: 51, simulate: 49.2, title: {en: UFLS-2 reset frequency, ru: Частота возврата АЧР-2}}
        ufls2StartVoltage: {address: 0x126, unit: V, min: 50, max: 418, simulate: 320, title: {en: UFLS-2 start voltage, ru: Напряжение пуска АЧР-2}}
        ufls2Delay: {address: 0x127, scale: 0.01, unit: s, min: 0.08, max: 99.99, simulate: 20, title: {en: UFLS-2 delay, ru: Задержка срабатывания АЧР-2}}
        ufls2LowVoltageDelay: {address: 0x128, scale: 0.01, unit: s, min: 0.08, max: 99.99, simulate: 5, title: {en: UFLS-2 delay at low voltage, ru: Задержка срабатывания АЧР-Н}}
        rocofFrequency: {address: 0x129, scale: 0.01, unit: Hz, min: 45, max: 51, simulate: 49.5, title: {en: Frequency that enables ROCOF shedding, ru: Частота разрешения АЧР-С}}
        rocofRate: {address: 0x12A, scale: 0.1, offset: -3276.7, unit: Hz/s, min: -20, max: -0.1, simulate: -2, title: {en: Fall of frequency that starts ROCOF shedding, ru: Скорость снижения частоты АЧР-С}}
        rocofDelay: {address: 0x12B, scale: 0.01, unit: s, min: 0.08, max: 1, simulate: 0.2, title: {en: ROCOF shedding delay, ru: Задержка срабатывания АЧР-С}}
        uvlsVoltage: {address: 0x12C, unit: V, min: 50, max: 380, simulate: 300, title: {en: UVLS start voltage, ru: Напряжение пуска АОСН}}
        uvlsRate: {address: 0x12D, offset: -32767, unit: V/s, min: -30, max: -2, simulate: -10, title: {en: UVLS rate of fall of voltage, ru: Скорость падения напряжения АОСН}}
        fixedVoltage: {address: 0x12E, unit: V, writable: false, simulate: 342, title: {en: Fixed threshold at 90 % of the nominal voltage, ru: Фиксированный порог — 90 % номинального напряжения}}
        # The manual's table prints 0x12E for this one too.
        uvlsDelay: {address: 0x12F, scale: 0.01, unit: s, min: 0.08, max: 99.99, simulate: 10, title: {en: UVLS delay, ru: Задержка срабатывания АОСН}}
        reclosingFrequency: {address: 0x130, scale: 0.01, unit: Hz, min: 49, max: 51, simulate: 49.8, title: {en: Frequency above which the load is reclosed, ru: Частота возврата ЧАПВ}}
        reclosingVoltage: {address: 0x131, unit: V, min: 70, max: 380, simulate: 350, title: {en: Voltage above which the load is reclosed, ru: Напряжение возврата ЧАПВ}}
        reclosingDelay: {address: 0x132, scale: 0.01, unit: s, min: 0.08, max: 120, simulate: 30, title: {en: Reclosing delay, ru: Задержка срабатывания ЧАПВ}}

    - table: holding
      address: 0x13E
      poll: false
      writable: true
      status: [*sameGroup, *bufferIdle, *bufferValid, {point: switchWord, codes: *unsigned, otherwise: good}]
      points:
        ufls1Enabled: {bit: 0, simulate: true, title: {en: "S1: UFLS-1 is on", ru: "S1: ввод АЧР-1"}}
        ufls2Enabled: {bit: 1, simulate: true, title: {en: "S2: UFLS-2 is on", ru: "S2: ввод АЧР-2"}}
        rocofEnabled: {bit: 2, title: {en: "S3: ROCOF shedding is on", ru: "S3: ввод АЧР-С"}}
        uvlsEnabled: {bit: 3, title: {en: "S4: UVLS is on", ru: "S4: ввод АОСН"}}
        reclosingEnabled: {bit: 4, simulate: true, title: {en: "S5: reclosing is on", ru: "S5: ввод ЧАПВ"}}
        voltageAcceleration: {bit: 5, title: {en: "S6: acceleration by voltage", ru: "S6: ускорение по U"}}
        frequencyRateBlocking: {bit: 6, title: {en: "S7: blocking by the fall of frequency", ru: "S7: блокировка по dF/dt"}}
        voltageRateCheck: {bit: 7, title: {en: "S8: check of the fall of voltage", ru: "S8: контроль dU/dt"}}
        voltageCheck: {bit: 8, title: {en: "S9: check of the voltage", ru: "S9: контроль U"}}
        enableInputBlocks: {bit: 14, title: {en: "S15: the Enable input blocks instead", ru: "S15: вход «РАЗРЕШЕНИЕ» блокирует"}}
        reclosingInputPermits: {bit: 15, title: {en: "S16: the Inhibit Reclosing input permits instead", ru: "S16: вход «ЗАПРЕТ ЧАПВ» разрешает"}}

iec101:
  types: [45, 49, 51, 100, 102, 103, 104]
  terminations: {45: true, 49: false, 51: false, 100: true}
  identify: [serialNumber, nominalVoltage]

  points:
    voltage: {formula: voltageCode * voltageMultiplier / voltageDivisor, decimals: 1, unit: V, title: {en: Voltage, ru: Напряжение}}
    voltageRate: {formula: voltageRateCode * voltageMultiplier / voltageDivisor, decimals: 1, unit: V/s, title: {en: Rate of change of voltage, ru: Скорость изменения напряжения}}
    operationPermitted: {formula: enableInput == enableOnPermits, title: {en: The Enable input permits operation, ru: Разрешающий сигнал на входе «РАЗРЕШЕНИЕ»}}
    reclosingPermitted: {formula: inhibitReclosingInput == inhibitReclosingOnPermits, title: {en: The Inhibit Reclosing input permits reclosing, ru: Разрешающий сигнал на входе «ЗАПРЕТ ЧАПВ»}}
    closingPermitted: {formula: inhibitClosingRelay == inhibitClosingOnPermits, title: {en: The Inhibit Closing relay permits closing (contact closed), ru: Разрешающий сигнал на выходе «ЗАПРЕТ ВКЛ.» (реле замкнуто)}}
    healthy: {formula: faultRelay == faultOnIsHealthy, title: {en: The Device Fault relay shows no fault (contact open), ru: Нет сигнала «ОТКАЗ УСТР-ВА» (реле разомкнуто)}}
    serialCode: {address: 21, type: bits, hidden: true, simulate: "=serialInGroups ? 0x000B0929 : 112345"}
    serialNumber: {formula: "floor(serialCode / 65536) == 65535 ? null : serialInGroups ? floor(serialCode / 65536) * 10000 + serialCode % 65536 : serialCode", title: {en: Serial number, ru: Серийный номер}}
    password: {address: 100, command: 51, decimalHalves: true, writable: true, role: password, simulate: "00112345", title: {en: Password, ru: Пароль}}
    inService: {address: 23, type: single, writeAddress: 101, writable: true, role: control, confirm: true, password: password, simulate: true, title: {en: The relay is in service, ru: Устройство введено в работу}}

  groups:
    - type: scaled
      invalid: *signed
      points:
        nominalVoltage: {<<: *noSign, address: 1, unit: V, simulate: 380, title: {en: Nominal voltage, ru: Номинальное напряжение}}
        voltageMultiplier: {<<: *noSign, address: 2, poll: false, simulate: 11, title: {en: Multiplier from the relay’s own units to volts, ru: Множитель для перевода условных единиц в вольты}}
        voltageDivisor: {<<: *noSign, address: 3, poll: false, simulate: 28, title: {en: Divisor from the relay’s own units to volts, ru: Делитель для перевода условных единиц в вольты}}
        reserved: {address: 4, hidden: true, simulate: -1}
        voltageCode: {<<: *noSign, address: 5, poll: false, simulate: {min: 966, max: 968}, title: {en: Voltage in the relay’s own units, ru: Напряжение в условных единицах}}
        voltageRateCode: {address: 6, poll: false, simulate: 0, title: {en: Rate of change of voltage in the relay’s own units, ru: Скорость изменения напряжения в условных единицах}}
        frequency: {<<: *noSign, address: 7, scale: 0.01, unit: Hz, title: {en: Frequency, ru: Частота}}
        frequencyRate: {address: 8, scale: 0.01, unit: Hz/s, simulate: 0, title: {en: Rate of change of frequency, ru: Скорость изменения частоты}}
        activeGroup: {<<: *noSign, address: 22, writeAddress: 102, writable: true, min: 0, max: 8, password: password, whileOff: inService, simulate: 1, title: {en: Active setting group (0 is the test group), ru: Номер активной программы уставок (0 — тестовая)}}

    - type: double
      points:
        ufls1State: {address: 9, title: {en: State of UFLS-1, ru: Состояние АЧР-1}}
        ufls2State: {address: 10, title: {en: State of UFLS-2, ru: Состояние АЧР-2}}
        rocofState: {address: 11, title: {en: State of ROCOF shedding, ru: Состояние АЧР-С}}
        uvlsState: {address: 12, title: {en: State of UVLS, ru: Состояние АОСН}}
        reclosingState: {address: 13, title: {en: State of reclosing, ru: Состояние ЧАПВ}}

    - when: stateCoding == 'standard'
      <<: *onOrOff
      points:
        ufls1Tripped: {address: 9, title: {en: UFLS-1 has tripped, ru: Срабатывание АЧР-1}}
        ufls2Tripped: {address: 10, title: {en: UFLS-2 has tripped, ru: Срабатывание АЧР-2}}
        rocofTripped: {address: 11, title: {en: ROCOF shedding has tripped, ru: Срабатывание АЧР-С}}
        uvlsTripped: {address: 12, title: {en: UVLS has tripped, ru: Срабатывание АОСН}}
        reclosingTripped: {address: 13, title: {en: Reclosing has operated, ru: Срабатывание ЧАПВ}}

    - when: stateCoding == 'bits'
      type: double
      enum: {0: false, 1: true, 2: false, 3: true}
      points:
        ufls1Started: {address: 9, title: {en: UFLS-1 has started, ru: Пуск АЧР-1}}
        ufls2Started: {address: 10, title: {en: UFLS-2 has started, ru: Пуск АЧР-2}}
        rocofStarted: {address: 11, title: {en: ROCOF shedding has started, ru: Пуск АЧР-С}}
        uvlsStarted: {address: 12, title: {en: UVLS has started, ru: Пуск АОСН}}
        reclosingStarted: {address: 13, title: {en: Reclosing has started, ru: Пуск ЧАПВ}}

    - when: stateCoding == 'bits'
      type: double
      enum: {0: false, 1: false, 2: true, 3: true}
      points:
        ufls1Tripped: {address: 9, title: {en: UFLS-1 has tripped, ru: Срабатывание АЧР-1}}
        ufls2Tripped: {address: 10, title: {en: UFLS-2 has tripped, ru: Срабатывание АЧР-2}}
        rocofTripped: {address: 11, title: {en: ROCOF shedding has tripped, ru: Срабатывание АЧР-С}}
        uvlsTripped: {address: 12, title: {en: UVLS has tripped, ru: Срабатывание АОСН}}
        reclosingTripped: {address: 13, title: {en: Reclosing has operated, ru: Срабатывание ЧАПВ}}

    - <<: *onOrOff
      points:
        loadOnRelay: {address: 19, title: {en: The Load On relay is closed, ru: Реле «ВКЛ. НАГР.» замкнуто}}
        loadOffRelay: {address: 20, title: {en: The Load Off relay is closed, ru: Реле «ОТКЛ. НАГР.» замкнуто}}

    - type: single
      points:
        enableInput: {address: 14, poll: false, simulate: true, title: {en: State of the Enable input, ru: Состояние входа «РАЗРЕШЕНИЕ»}}
        inhibitReclosingInput: {address: 15, poll: false, title: {en: State of the Inhibit Reclosing input, ru: Состояние входа «ЗАПРЕТ ЧАПВ»}}
        inhibitClosingRelay: {address: 16, poll: false, simulate: true, title: {en: State of the Inhibit Closing relay, ru: Состояние реле «ЗАПРЕТ ВКЛ.»}}
        faultRelay: {address: 17, poll: false, title: {en: State of the Device Fault relay, ru: Состояние реле «ОТКАЗ УСТР-ВА»}}
        eventsLost: {address: 18, title: {en: The queue of class 1 data has overflowed, ru: Переполнение очереди данных класса 1}}

    - command: 45
      writable: true
      role: command
      password: "=relayPassword ? 'password' : null"
      points:
        loadOn: {address: 103, title: {en: Operates the Load On relay, ru: Управление реле «ВКЛ. НАГР.»}}
        loadOff: {address: 104, title: {en: Operates the Load Off relay, ru: Управление реле «ОТКЛ. НАГР.»}}
