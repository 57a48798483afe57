format: 1
id: reference-plc
title: {en: Reference PLC, ru: Эталонный ПЛК}
kind: controller

line: {baudRate: 2400, dataBits: 8, parity: none, stopBits: 1}

settings:
  order:
    title: {en: Byte order set in the PLC, ru: "Порядок байтов, заданный в ПЛК"}
    type: choice
    default: CDAB
    options:
      - {value: CDAB, title: CDAB (1-0 3-2)}
      - {value: DCBA, title: DCBA (0-1 2-3)}
      - {value: ABCD, title: ABCD (3-2 1-0)}
      - {value: BADC, title: BADC (2-3 0-1)}

definitions:
  whileEnabled: &whileEnabled {codes: {0: channelOff}, otherwise: good, optional: true}

modbus:
  order: =order
  functions: [1, 2, 3, 4, 5, 6, 7, 8, 15, 16, 17]
  exceptions:
    7: {title: server device busy. Try again later, busy: true}
  identify: [hardwareVersion, softwareVersion, yearMade]
  # No register names the model, and the versions differ from one PLC to the next.
  match: {looksLikePlc: true, baudRate: [1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200]}
  lineChanges: later
  actions:
    restart: {title: {en: Restart the PLC, ru: Перезагрузить ПЛК}, write: {restart: true}}
    factoryReset: {title: {en: Restore factory settings, ru: Вернуть заводские настройки}, write: {factoryReset: true}}
    applyLineSettings: {title: {en: Apply the COM1 settings, ru: Применить настройки COM1}, write: {applyLineSettings: true}}
    resetSafeTimer: {title: {en: Restart the safe-state timer, ru: Сбросить таймер безопасного состояния}, write: {resetSafeTimer: true}}

  points:
    looksLikePlc: {formula: "yearMade >= 2000 && yearMade <= 2099 && hardwareVersion > 0 && softwareVersion > 0", hidden: true}

  groups:
    - table: input
      points:
        cpuTemperature: {address: 200, type: float32, unit: °C, simulate: {min: 38, max: 46}, title: {en: CPU temperature, ru: Температура процессора}}
        analogInput1: {address: 202, type: float32, unit: V, status: {<<: *whileEnabled, point: analogInputEnabled1}, simulate: {min: 2, max: 8}, title: {en: Analogue input AI0, ru: Аналоговый вход AI0}}
        hardwareVersion: {address: 20, poll: false, simulate: 3, title: {en: Hardware version, ru: Аппаратная версия}}
        softwareVersion: {address: 21, poll: false, simulate: 11, title: {en: Software version, ru: Версия ПО}}
        yearMade: {address: 22, poll: false, simulate: 2021, title: {en: Year of manufacture, ru: Год выпуска}}

    - table: discrete
      points:
        running: {address: 10, simulate: true, title: {en: Control program is running, ru: Программа работает}}
        firstCycleDone: {address: 11, simulate: true, title: {en: First program cycle is done, ru: Первый цикл выполнен}}
        factoryResetDone: {address: 12, poll: false, title: {en: Factory reset is done, ru: Заводские настройки возвращены}}
        safeTimerResetDone: {address: 13, poll: false, title: {en: Safe-state timer was restarted, ru: Таймер безопасного состояния сброшен}}
        lineSettingsApplied: {address: 14, poll: false, title: {en: COM1 settings were applied, ru: Настройки COM1 применены}}
        digitalInput1: {address: 100, status: {<<: *whileEnabled, point: digitalInputEnabled1}, simulate: {min: 0, max: 1}, title: {en: Digital input DI0, ru: Дискретный вход DI0}}

    - writable: true
      role: control
      points:
        digitalOutput1: {table: coil, address: 301, status: {<<: *whileEnabled, point: digitalOutputEnabled1}, title: {en: Digital output DO0, ru: Дискретный выход DO0}}
        analogOutput1: {table: holding, address: 200, type: float32, unit: V, min: 0, max: 10, status: {<<: *whileEnabled, point: analogOutputEnabled1}, simulate: 0, title: {en: Analogue output AO0, ru: Аналоговый выход AO0}}

    - table: coil
      writable: true
      role: command
      points:
        factoryReset: {address: 10, confirm: true, title: {en: Restore factory settings, ru: Вернуть заводские настройки}}
        resetSafeTimer: {address: 11, title: {en: Restart the safe-state timer, ru: Сбросить таймер безопасного состояния}}
        applyLineSettings: {address: 12, confirm: true, title: {en: Apply the COM1 settings, ru: Применить настройки COM1}}
        restart: {address: 13, confirm: true, title: {en: Restart the PLC, ru: Перезагрузить ПЛК}}

    - table: coil
      writable: true
      poll: false
      points:
        digitalInputEnabled1: {address: 100, interval: 10000, simulate: true, title: {en: DI0 is enabled, ru: DI0 включён}}
        analogInputEnabled1: {address: 200, interval: 10000, simulate: true, title: {en: AI0 is enabled, ru: AI0 включён}}
        digitalOutputEnabled1: {address: 300, interval: 10000, simulate: true,
          arms: {off: false, points: [digitalOutputSafeLevel1]},
          title: {en: DO0 is enabled, ru: DO0 включён}}
        digitalOutputSafeLevel1: {address: 302, title: {en: Safe level of DO0, ru: Безопасный уровень DO0}}
        analogOutputEnabled1: {address: 400, interval: 10000, simulate: true,
          arms: {off: false, points: [analogOutputSafeLevel1]},
          title: {en: AO0 is enabled, ru: AO0 включён}}

    - table: holding
      writable: true
      poll: false
      points:
        safeTimeout: {address: 22, unit: s, simulate: 0,
          arms: {points: [digitalOutputSafeLevel1, analogOutputSafeLevel1]},
          title: {en: "Time until outputs go safe (0: never)", ru: "Время до безопасного состояния выходов (0: выключено)"}}
        analogOutputSafeLevel1: {address: 202, type: float32, unit: V, min: 0, max: 10, simulate: 0, title: {en: Safe level of AO0, ru: Безопасный уровень AO0}}

    - table: holding
      writable: true
      poll: false
      simulate: 0
      points:
        userValue$n: {address: 1000, repeat: {count: 8}, title: {en: User value $n, ru: Пользовательское значение $n}}

    - table: holding
      writable: true
      poll: false
      role: line
      points:
        unitId: {address: 20, min: 1, max: 250, simulate: 1, title: {en: Modbus address, ru: Адрес Modbus}}
        baudRate:
          title: {en: COM1 baud rate, ru: Скорость COM1}
          address: 21
          bit: 0
          width: 4
          enum: {0: 1200, 1: 2400, 2: 4800, 3: 9600, 4: 19200, 5: 38400, 6: 57600, 7: 115200}
          simulate: 2400
        dataBits: {address: 21, bit: 4, width: 1, enum: {0: 8, 1: 9}, max: 8, title: {en: COM1 data bits, ru: Биты данных COM1}}
        parity: {address: 21, bit: 5, width: 2, enum: {0: none, 1: odd, 3: even}, title: {en: COM1 parity, ru: Чётность COM1}}
        stopBits: {address: 21, bit: 7, width: 1, enum: {0: 1, 1: 2}, title: {en: COM1 stop bits, ru: Стоп-биты COM1}}
        portMode: {address: 21, bit: 8, width: 1, enum: {0: slave, 1: master}, title: {en: COM1 mode, ru: Режим COM1}}
        byteOrder: {address: 21, bit: 9, width: 3, enum: {0: CDAB, 1: DCBA, 2: ABCD, 3: BADC}, simulate: =order, title: {en: COM1 byte order, ru: Порядок байтов COM1}}
