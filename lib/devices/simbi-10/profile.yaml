format: 1
id: simbi-10
title: {en: Simbi-10 PLC, ru: ПЛК Simbi-10}
kind: controller

line: {dataBits: 8, parity: even, stopBits: 1}

definitions:
  - &groupAddress {type: integer, min: 1, max: 0x6F00}
  # The manual takes 32767 as one, and gives no scales. A group's values also come as floating point, in their own unit.
  - &analog {normalisedScale: "=normalisedOne ? normalisedOne / 32767 : 'unknown'", scaledScale: "=scaledStep || 'unknown'"}
  # The PLC's own channels come in one type only, so a share of their range can't be mixed up with anything.
  - &channel {<<: *analog, normalisedScale: =(normalisedOne || 1) / 32767}
  - &whole {normalisedScale: 1, scaledScale: 1}
  - &switched {writable: true, select: true, terminates: true}
  - &setPoint {writable: true, select: =selectSettings}
  # The simulator moves the first four values of a group.
  - &firstFourMove {min: 20, max: "=n <= 4 ? 25 : 20"}

settings:
  layout:
    title: {en: Layout of the groups, ru: Раскладка групп}
    type: choice
    default: byPurpose
    options:
      - {value: byPurpose, title: {en: "By purpose, 127 objects each", ru: "По назначению, по 127 объектов"}}
      - {value: eightGroups, title: {en: Eight free groups of 40, ru: Восемь произвольных групп по 40}}
    assumed: true
  normalisedOne:
    title: {en: "What a normalised measurement of 1 stands for (0: unknown)", ru: "Значение нормализованной единицы (0: неизвестно)"}
    type: number
    default: 0
    min: 0
  scaledStep:
    title: {en: "What a scaled measurement of 1 stands for (0: unknown)", ru: "Цена единицы масштабированного значения (0: неизвестна)"}
    type: number
    default: 0
    min: 0
  selectSettings:
    title: {en: Settings are selected before they are written, ru: Уставки передаются с предварительным выбором}
    type: boolean
    default: false
    assumed: true
  settingsShift:
    title: {en: "By purpose: what a write adds to a setting’s address", ru: "По назначению: сдвиг адреса уставки при записи"}
    type: choice
    default: 32768
    options: [{value: 32768, title: "0x8000"}, {value: 0, title: "0"}]
    assumed: true
  integerCommand:
    title: {en: ASDU type that writes the program’s integers, ru: Тип ASDU для записи целых переменных задачи}
    type: choice
    default: 49
    options: [48, 49, 50]
    assumed: true
  group1Address: {<<: *groupAddress, default: 0x001, title: {en: "Eight groups: address of group 1", ru: "Восемь групп: адрес группы 1"}}
  group2Address: {<<: *groupAddress, default: 0x101, title: {en: "Eight groups: address of group 2", ru: "Восемь групп: адрес группы 2"}}
  group3Address: {<<: *groupAddress, default: 0x201, title: {en: "Eight groups: address of group 3", ru: "Восемь групп: адрес группы 3"}}
  group4Address: {<<: *groupAddress, default: 0x301, title: {en: "Eight groups: address of group 4", ru: "Восемь групп: адрес группы 4"}}
  group5Address: {<<: *groupAddress, default: 0x401, title: {en: "Eight groups: address of group 5", ru: "Восемь групп: адрес группы 5"}}
  group6Address: {<<: *groupAddress, default: 0x501, title: {en: "Eight groups: address of group 6", ru: "Восемь групп: адрес группы 6"}}
  group7Address: {<<: *groupAddress, default: 0x601, title: {en: "Eight groups: address of group 7", ru: "Восемь групп: адрес группы 7"}}
  group8Address: {<<: *groupAddress, default: 0x701, title: {en: "Eight groups: address of group 8", ru: "Восемь групп: адрес группы 8"}}

iec101:
  singleCharacter: false
  classes: false
  commonAddressFollowsLink: true
  countersOnRequest: true
  statesAsNumbers: true
  privateBitStrings: [151]
  types: [45, 48, 49, 50, 58, 61, 62, 63, 100, 101, 102, 103, 104, 105, 106, 107]
  terminations: {100: true, 101: true}
  simulate: {confirmsAtOnce: [45, 101], refusesByTermination: true}

  points:
    diagnostics: {address: 130, type: bits, spontaneous: true, flags: {0: ram, 1: rom, 2: configuration, 5: analogModules, 6: signalModules, 7: controlModules, 8: task1, 9: task2, 10: task3, 11: task4, 12: task5, 13: task6}, title: {en: Faults that the test command found, ru: "Ошибки, найденные при тестировании"}}
    restarts: {address: 130, type: bits, spontaneous: true, formula: floor(raw / 65536) % 256, title: {en: "Count of restarts, after a test command", ru: Счётчик рестартов (после тестирования)}}

  groups:
    - when: layout == 'byPurpose'
      repeat: {count: 127}
      points:
        inputSignal$n: {address: 1, type: single, group: 1, simulate: =n == 1, title: {en: Input signal $n, ru: Дискретный входной сигнал $n}}
        outputSignal$n: {address: 129, type: single, group: 2, title: {en: Output signal $n, ru: Дискретный выходной сигнал $n}}
        programSignal$n: {address: 257, type: single, group: 3, title: {en: Program signal $n, ru: Дискретный сигнал задачи $n}}
        inputValue$n: {<<: *analog, address: 385, group: 4, simulate: *firstFourMove, title: {en: Input value $n, ru: Аналоговый входной сигнал $n}}
        outputValue$n: {<<: *analog, address: 513, group: 5, simulate: 0, title: {en: Output value $n, ru: Аналоговый выходной сигнал $n}}
        programValue$n: {<<: *analog, address: 641, group: 6, simulate: 0, title: {en: Program value $n, ru: Аналоговый сигнал задачи $n}}
        counter$n: {address: 769, type: counter, simulate: {min: 1000, perSecond: 0.5}, title: {en: Counter $n, ru: Счётчик $n}}
        counterFloat$n: {address: 769, type: float, group: 7, simulate: 1000, title: {en: Counter $n as floating point, ru: Счётчик $n с плавающей запятой}}
        switchSetting$n: {<<: *setPoint, address: 1153, writeAddress: =1153 + settingsShift, type: single, group: 12, title: {en: On/off setting $n, ru: Дискретная уставка $n}}
        integerSetting$n: {<<: *setPoint, address: 1281, writeAddress: =1281 + settingsShift, command: 48, group: 13, simulate: 0, title: {en: Integer setting $n, ru: Целочисленная уставка $n}}
        analogSetting$n: {<<: [*setPoint, *analog], address: 1409, writeAddress: =1409 + settingsShift, command: 50, group: 14, simulate: 0, title: {en: Analogue setting $n, ru: Аналоговая уставка $n}}
        coefficient$n: {<<: [*setPoint, *analog], address: 1537, writeAddress: =1537 + settingsShift, command: 50, group: 15, simulate: 1, title: {en: Coefficient $n, ru: Уставка коэффициента $n}}
        control$n: {<<: *switched, address: 2049, command: 45, role: command, title: {en: Remote control $n, ru: Телеуправление $n}}

    - when: layout == 'byPurpose'
      points:
        errorMessage: {address: 2177, type: trips, flags: {0: bit0, 1: bit1, 2: bit2, 3: bit3, 4: bit4, 5: bit5, 6: bit6, 7: bit7}, title: {en: Error message, ru: Сообщение об ошибке}}

    - <<: *analog
      when: layout == 'eightGroups'
      repeat: {count: 40}
      simulate: *firstFourMove
      points:
        group1Value$n: {address: =group1Address, group: 1, title: {en: "Group 1, value $n", ru: "Группа 1, значение $n"}}
        group2Value$n: {address: =group2Address, group: 2, title: {en: "Group 2, value $n", ru: "Группа 2, значение $n"}}
        group3Value$n: {address: =group3Address, group: 3, title: {en: "Group 3, value $n", ru: "Группа 3, значение $n"}}
        group4Value$n: {address: =group4Address, group: 4, title: {en: "Group 4, value $n", ru: "Группа 4, значение $n"}}
        group5Value$n: {address: =group5Address, group: 5, title: {en: "Group 5, value $n", ru: "Группа 5, значение $n"}}
        group6Value$n: {address: =group6Address, group: 6, title: {en: "Group 6, value $n", ru: "Группа 6, значение $n"}}
        group7Value$n: {address: =group7Address, group: 7, title: {en: "Group 7, value $n", ru: "Группа 7, значение $n"}}
        group8Value$n: {address: =group8Address, group: 8, title: {en: "Group 8, value $n", ru: "Группа 8, значение $n"}}

    - <<: *switched
      when: layout == 'eightGroups'
      repeat: {count: 40}
      command: 45
      role: command
      points:
        group1Switch$n: {address: =group1Address + 32768, title: {en: "Group 1, switch $n", ru: "Группа 1, управление $n"}}
        group2Switch$n: {address: =group2Address + 32768, title: {en: "Group 2, switch $n", ru: "Группа 2, управление $n"}}
        group3Switch$n: {address: =group3Address + 32768, title: {en: "Group 3, switch $n", ru: "Группа 3, управление $n"}}
        group4Switch$n: {address: =group4Address + 32768, title: {en: "Group 4, switch $n", ru: "Группа 4, управление $n"}}
        group5Switch$n: {address: =group5Address + 32768, title: {en: "Group 5, switch $n", ru: "Группа 5, управление $n"}}
        group6Switch$n: {address: =group6Address + 32768, title: {en: "Group 6, switch $n", ru: "Группа 6, управление $n"}}
        group7Switch$n: {address: =group7Address + 32768, title: {en: "Group 7, switch $n", ru: "Группа 7, управление $n"}}
        group8Switch$n: {address: =group8Address + 32768, title: {en: "Group 8, switch $n", ru: "Группа 8, управление $n"}}

    # The objects from 0x7000 answer only the read command, and are written at their address + 0x8000.
    - <<: *channel
      poll: false
      onRequest: true
      points:
        universalInput$n: {address: 0x7000, repeat: {count: 3}, title: {en: Universal input $n, ru: Универсальный вход $n}}
        analogInput$n: {address: 0x7008, repeat: {count: 4}, simulate: {min: 8, max: 16}, title: {en: Analogue input $n, ru: Аналоговый вход $n}}
        internalTemperature: {address: 0x7039, simulate: {min: 34, max: 38}, title: {en: Temperature inside the controller, ru: Внутренняя температура контроллера}}
        generator: {address: 0x703A, title: {en: Signal generator, ru: Генератор сигнала}}
        pidOutput$n: {address: 0x703C, repeat: {count: 2}, title: {en: Output of PID controller $n, ru: Выход ПИД-регулятора $n}}
        pidFeedback$n: {address: 0x7040, repeat: {count: 2}, title: {en: Feedback of PID controller $n, ru: Обратная связь ПИД-регулятора $n}}
        encoderCount: {<<: *whole, address: 0x7046, simulate: 120, title: {en: Encoder count, ru: Значение счётчика}}
        encoderDirection: {<<: *whole, address: 0x7047, simulate: 0, title: {en: Encoder’s direction of counting, ru: Направление счёта счётчика}}
        recorder1Input$n: {address: 0x7048, repeat: {count: 4}, title: {en: "Recorder 1, input $n", ru: "Регистратор 1, вход $n"}}
        recorder2Input$n: {address: 0x704C, repeat: {count: 4}, title: {en: "Recorder 2, input $n", ru: "Регистратор 2, вход $n"}}
        recorderEvent$n: {<<: *whole, address: 0x7050, repeat: {count: 2}, simulate: 0, title: {en: Event input of recorder $n, ru: Вход события регистратора $n}}

    - <<: *channel
      poll: false
      onRequest: true
      repeat: {count: 16}
      points:
        module1Channel$n: {address: 0x7060, title: {en: "Module 1, channel $n", ru: "Модуль 1, канал $n"}}
        module2Channel$n: {address: 0x7070, title: {en: "Module 2, channel $n", ru: "Модуль 2, канал $n"}}
        module3Channel$n: {address: 0x7080, title: {en: "Module 3, channel $n", ru: "Модуль 3, канал $n"}}
        module4Channel$n: {address: 0x7090, title: {en: "Module 4, channel $n", ru: "Модуль 4, канал $n"}}
        module5Channel$n: {address: 0x70A0, title: {en: "Module 5, channel $n", ru: "Модуль 5, канал $n"}}
        module6Channel$n: {address: 0x70B0, title: {en: "Module 6, channel $n", ru: "Модуль 6, канал $n"}}
        module7Channel$n: {address: 0x70C0, title: {en: "Module 7, channel $n", ru: "Модуль 7, канал $n"}}
        module8Channel$n: {address: 0x70D0, title: {en: "Module 8, channel $n", ru: "Модуль 8, канал $n"}}
        module9Channel$n: {address: 0x70E0, title: {en: "Module 9, channel $n", ru: "Модуль 9, канал $n"}}
        module10Channel$n: {address: 0x70F0, title: {en: "Module 10, channel $n", ru: "Модуль 10, канал $n"}}

    - type: single
      poll: false
      onRequest: true
      points:
        digitalInput$n: {address: 0x7018, repeat: {count: 8}, simulate: =n == 1, title: {en: Digital input $n, ru: Дискретный вход $n}}
        button: {address: 0x7020, title: {en: Button, ru: Кнопка}}
        fastInput$n: {address: 0x7022, repeat: {count: 3}, title: {en: Fast digital input $n, ru: Быстрый дискретный вход $n}}
        digitalOutput$n: {<<: *switched, address: 0x7028, writeAddress: 0xF028, repeat: {count: 4}, role: control, title: {en: Digital output $n, ru: Дискретный выход $n}}
        relayOutput$n: {<<: *switched, address: 0x7030, writeAddress: 0xF030, repeat: {count: 2}, role: control, title: {en: Relay output $n, ru: Релейный выход $n}}
        pidTracking$n: {<<: *switched, address: 0x7044, writeAddress: 0xF044, repeat: {count: 2}, role: control, title: {en: PID controller $n follows its track value, ru: Использование значения Track ПИД-регулятора $n}}
        programBoolean$n: {<<: *switched, address: 0x7200, writeAddress: 0xF200, repeat: {count: 256, from: 0}, role: control, title: {en: Program variable FB_$n, ru: Переменная задачи FB_$n}}

    - <<: [*setPoint, *channel]
      command: 50
      role: control
      poll: false
      onRequest: true
      simulate: 0
      points:
        analogOutput$n: {address: 0x7010, writeAddress: 0xF010, repeat: {count: 3}, title: {en: Analogue output $n, ru: Аналоговый выход $n}}
        pwmFrequency: {address: 0x7038, writeAddress: 0xF038, title: {en: Frequency of the PWM generator, ru: Частота ШИМ-генератора}}
        pidReference$n: {address: 0x703E, writeAddress: 0xF03E, repeat: {count: 2}, title: {en: Reference of PID controller $n, ru: Опорное значение ПИД-регулятора $n}}
        pidTrack$n: {address: 0x7042, writeAddress: 0xF042, repeat: {count: 2}, title: {en: Track value of PID controller $n, ru: Значение Track ПИД-регулятора $n}}
        programReal$n: {address: 0x7100, writeAddress: 0xF100, repeat: {count: 256, from: 0}, title: {en: Program variable FA_$n, ru: Переменная задачи FA_$n}}
        programInteger$n: {<<: *whole, address: 0x7300, writeAddress: 0xF300, repeat: {count: 128, from: 0}, command: =integerCommand, unsigned: true, min: 0, title: {en: Program variable FC_$n, ru: Переменная задачи FC_$n}}
