format: 1
id: disk-250m
title: {en: Disk 250M chart recorder, ru: Регистратор ДИСК 250М}
maker: {en: Teplopribor, ru: Теплоприбор}
kind: recorder
driver: disk-250m

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  archiveTimes:
    title: {en: Coding of the times in the archive, ru: Кодирование времени в архиве}
    type: choice
    default: bcd
    assumed: true
    options:
      - {value: bcd, title: {en: "BCD, as in the clock", ru: "Двоично-десятичное, как в часах"}}
      - {value: binary, title: {en: Binary, ru: Двоичное}}

modbus:
  framing: ascii
  order: DCBA
  functions: [3, 4, 16]
  # Set to address 0 it answers every address, as 0.
  answersAsUnit: 0
  broadcast: false
  # A garbled request was not carried out.
  busyWriteRetries: 2
  exceptionBits:
    0: the ADC has no data ready
    1: the archive memory can not be read or written
    2: the display has failed
    3: sensor break
    4: a reserved error bit
    5: unknown register
    6: unknown function
    7: {title: the request came with a wrong checksum. Check the wiring and the termination, busy: true}
  clock: clock
  identify: [deviceType, softwareVersion, serialNumber, monthMade, yearMade]
  match: {deviceType: 7}
  blocks:
    - {table: input, address: 0x10, length: 6, repeat: {count: 4, step: 6}}

  # Relays and their set-points lie in reverse: number 4 has the lowest bit and the lowest address.
  groups:
    - table: input
      points:
        value:
          title: {en: Measured value, ru: Измеренное значение}
          address: 0
          type: float32
          unitFrom: unit
          invalid: {100000: sensorBreak}
          status:
            - {point: errors, bits: {3: sensorBreak, 0: adcFault}}
            # Writing 0 to that bit stops measuring. The manual does not say how it reads, so the value is only flagged.
            - {point: measuring, codes: {0: notMeasuring}, otherwise: good, keep: true}
          simulate: {min: 140, max: 160}
        errors: {address: 2, type: uint8, byte: high, flags: {0: adcFault, 1: archiveFault, 2: displayFault, 3: sensorBreak}, title: {en: Errors, ru: Ошибки}}
        relay$n: {address: 2, type: uint8, bit: =4 - n, repeat: {count: 4, step: 0}, title: {en: Relay $n has operated, ru: Реле $n сработало}}
        unit: {address: 2, type: uint8, bit: 4, width: 3, enum: {0: V, 1: mV, 2: mA, 3: °C, 4: ""}, simulate: °C, title: {en: Unit of the value (empty when unknown), ru: "Размерность значения (пусто, если неизвестна)"}}
        programStep: {address: 3, type: uint8, byte: high, simulate: 1, title: {en: Current step of the program, ru: Текущий шаг программы}}

    - table: input
      type: hex
      length: 6
      volatile: true
      points:
        newestRecord: {address: 0x10, title: {en: Go to the newest archive record, ru: Перейти к последней записи архива}}
        oldestRecord: {address: 0x16, title: {en: Go to the oldest archive record, ru: Перейти к первой записи архива}}
        previousRecord: {address: 0x1C, title: {en: Go to the previous archive record, ru: Перейти к предыдущей записи архива}}
        nextRecord: {address: 0x22, title: {en: Go to the next archive record, ru: Перейти к следующей записи архива}}

    - table: holding
      poll: false
      points:
        deviceType: {address: 0, type: uint8, byte: high, simulate: 7, title: {en: Device type, ru: Тип прибора}}
        softwareVersion: {address: 0, type: uint8, simulate: 12, title: {en: Software version, ru: Версия ПО}}
        monthMade: {address: 1, type: uint8, byte: high, simulate: 6, title: {en: Month of manufacture, ru: Месяц выпуска}}
        yearMade: {address: 1, type: uint8, offset: 2000, simulate: 2023, title: {en: Year of manufacture, ru: Год выпуска}}
        serialNumber: {address: 2, simulate: 4127, title: {en: Serial number, ru: Серийный номер}}
        errorNumber: {address: 0x1AC, type: uint8, bit: 0, width: 4, simulate: 0, title: {en: Number after Err on the display, ru: Номер ошибки Err на индикаторе}}

    - table: holding
      poll: false
      writable: true
      points:
        baudRate: {address: 3, type: uint8, byte: high, role: line, enum: {0: 2400, 1: 4800, 2: 9600, 3: 19200, 4: 38400, 5: 57600, 6: 115200}, simulate: 9600, title: {en: Baud rate, ru: Скорость обмена}}
        unitId: {address: 3, type: uint8, role: line, min: 0, max: 127, simulate: 1, title: {en: Modbus address, ru: Адрес в сети}}
        password$n: {address: 4, type: float32, role: password, repeat: {count: 2, step: 2}, title: {en: Password $n, ru: Пароль №$n}}
        sensorType:
          title: {en: Sensor type, ru: Тип измерения}
          address: 8
          type: uint8
          byte: high
          enum: {0: current, 1: voltage, 2: thermocoupleS, 3: thermocoupleK, 4: thermocoupleL, 5: thermocoupleB, 6: thermocoupleA1,
                 7: thermocoupleN, 8: thermocoupleJ, 9: rtd100P, 10: rtdPt100, 11: rtd100M, 12: rtd50P, 13: rtd50M,
                 14: pyrometerRk15, 15: pyrometerRk20, 16: pyrometerRs20}
          simulate: thermocoupleK
        sensorRange: {address: 8, type: uint8, min: 0, max: 10, simulate: 0, title: {en: Code of the measuring range, ru: Код диапазона измерения}}
        controlLaw: {address: 9, type: uint8, byte: high, enum: {0: "off", 1: pidC, 2: pidS, 3: pidHeatCool, 4: onOff},
          arms: {off: "off", points: [followProgram, programHours*, programMinutes*, programSetpoint*, programEnd, controlSetpoint, reverseControl,
            proportionalGain, integralGain, derivativeGain, plantLag, plantGain, plantDeadTime, travelTimeOrMinOutput, minPulseOrMaxOutput,
            sensorType, sensorRange, sensorCorrection, coldJunctionCorrection, coldJunctionCompensation, scaleStart, scaleEnd, squareRoot, scaling, rtdWires, emissivity]},
          title: {en: Control law, ru: Закон регулирования}}
        chartPeriod:
          title: {en: Time of one turn of the chart, ru: Период оборота диска}
          address: 0x0A
          type: uint8
          byte: high
          unit: h
          enum: {0: 1, 1: 2, 2: 4, 3: 8, 4: 12, 5: 24, 6: 48, 7: 72, 8: 96, 9: 120, 10: 144, 11: 168, 12: 192}
          simulate: 24
        filterTime: {address: 0x0A, type: uint8, unit: s, min: 1, max: 99, simulate: 2, title: {en: Averaging time of the filter, ru: Период усреднения фильтра}}
        setpoint$n: {address: 0x11, type: float32, repeat: {count: 4, step: -2}, simulate: =150 + 50 * n, title: {en: Set-point of relay $n, ru: Уставка реле $n}}
        hysteresis$n: {address: 0x19, type: float32, repeat: {count: 4, step: -2}, simulate: 2, title: {en: Hysteresis of relay $n, ru: Гистерезис уставки реле $n}}
        sensorCorrection: {address: 0x1B, type: float32, unit: °C, simulate: 0, title: {en: Correction of the temperature sensor, ru: Поправка к показаниям термодатчика}}
        coldJunctionCorrection: {address: 0x1D, type: float32, unit: °C, simulate: 0, title: {en: Correction of the cold junction, ru: Поправка к температуре холодного спая}}
        scaleStart: {address: 0x1F, type: float32, simulate: 0, title: {en: Start of the scale of a current or voltage input, ru: Начало диапазона масштабирования}}
        scaleEnd: {address: 0x21, type: float32, simulate: 100, title: {en: End of the scale of a current or voltage input, ru: Конец диапазона масштабирования}}
        squareRoot: {address: 0x23, type: uint8, byte: high, bit: 0, title: {en: Square root is taken, ru: Корнеизвлечение включено}}
        scaling: {address: 0x23, type: uint8, byte: high, bit: 1, title: {en: Scaling is on, ru: Масштабирование включено}}
        remoteRelays: {address: 0x23, type: uint8, byte: high, bit: 2,
          arms: {off: true, points: [setpointEnabled*, setpoint*, hysteresis*, setpointDirection*, rateRelay, rateLimit]},
          title: {en: Relays obey commands and not their set-points, ru: Дистанционное управление реле вместо уставок}}
        manualControl: {address: 0x23, type: uint8, byte: high, bit: 3,
          arms: {off: true, points: [controlLaw, followProgram, programHours*, programMinutes*, programSetpoint*, programEnd, controlSetpoint, reverseControl,
            proportionalGain, integralGain, derivativeGain, plantLag, plantGain, plantDeadTime, travelTimeOrMinOutput, minPulseOrMaxOutput,
            sensorType, sensorRange, sensorCorrection, coldJunctionCorrection, coldJunctionCompensation, scaleStart, scaleEnd, squareRoot, scaling, rtdWires, emissivity]},
          title: {en: Control is manual, ru: Ручной режим регулирования}}
        rtdWires: {address: 0x23, type: uint8, byte: high, bit: 4, width: 1, enum: {0: 4, 1: 3}, title: {en: Wires of the resistance thermometer, ru: Число проводов термометра сопротивления}}
        nonlinearChart: {address: 0x23, type: uint8, bit: 0, title: {en: The chart is non-linear, ru: Нелинейная диаграмма}}
        reverseControl: {address: 0x23, type: uint8, bit: 1, title: {en: Control acts in reverse, ru: Обратный ход регулирования}}
        relayNormallyClosed$n: {address: 0x24, type: uint8, byte: high, bit: =4 - n, repeat: {count: 4, step: 0}, title: {en: Relay $n is closed at rest, ru: Реле $n замкнуто в исходном состоянии}}
        setpointDirection$n: {address: 0x24, type: uint8, byte: high, bit: =8 - n, width: 1, enum: {0: below, 1: above}, simulate: above, repeat: {count: 4, step: 0}, title: {en: Side on which set-point $n operates, ru: Тип уставки $n}}
        rateRelay: {address: 0x24, type: uint8, min: 0, max: 4, simulate: 0,
          arms: {off: 0, points: [rateLimit, sensorType, sensorRange, scaleStart, scaleEnd, scaling]},
          title: {en: "Relay of the rate alarm (0: none)", ru: "Реле контроля скорости сигнала (0: выключен)"}}
        decimalPlaces: {address: 0x25, type: uint8, byte: high, min: 0, max: 4, simulate: 1, title: {en: Decimal places on the display, ru: Число знаков после запятой}}
        bargraphBrightness: {address: 0x25, type: uint8, min: 1, max: 5, simulate: 3, title: {en: Brightness of the bar graph, ru: Яркость барграфа}}
        archivePeriod: {address: 0x26, unit: s, min: 1, max: 999, simulate: 10, title: {en: Time between archive records, ru: Период записи в архив}}
        clock: {address: 0x39, type: datetime, layout: "second:8 minute:8 hour:8 day:8 month:8 year:8", bcd: true, title: {en: Clock, ru: Часы}}
        setpointEnabled$n: {address: 0x1AB, type: uint8, byte: high, bit: =4 - n, repeat: {count: 4, step: 0}, simulate: true,
          arms: {off: false, offFor: [setpointDirection$n, sensorType, scaleStart, scaleEnd, squareRoot, scaling],
            points: [setpoint$n, hysteresis$n, setpointDirection$n, relayNormallyClosed$n,
            sensorType, sensorRange, sensorCorrection, coldJunctionCorrection, coldJunctionCompensation, scaleStart, scaleEnd, squareRoot, scaling, rtdWires, emissivity]},
          title: {en: Set-point $n is on, ru: Уставка $n включена}}
        coldJunctionCompensation: {address: 0x1AB, type: uint8, byte: high, bit: 4, simulate: true, title: {en: Cold-junction compensation is on, ru: Термокомпенсация включена}}
        currentOutput: {address: 0x1AB, type: uint8, byte: high, bit: 5,
          arms: {off: false, points: [sensorType, sensorRange, scaleStart, scaleEnd, scaling]},
          title: {en: The 4–20 mA output is on, ru: Выход 4–20 мА включён}}
        followProgram: {address: 0x1AB, type: uint8, byte: high, bit: 6,
          arms: {off: false, points: [programHours*, programMinutes*, programSetpoint*, programEnd], whileOff: [controlSetpoint]},
          title: {en: Control follows the program and not the fixed set-point, ru: "Регулирование по программе, а не по заданию"}}

    - table: holding
      type: float32
      poll: false
      writable: true
      points:
        proportionalGain: {address: 0x27, simulate: 1, title: {en: Proportional gain (the dead band in on/off control), ru: Коэффициент Кп (зона возврата для ON/OFF)}}
        integralGain: {address: 0x29, simulate: 0.1, title: {en: Integral gain, ru: Коэффициент Ки}}
        derivativeGain: {address: 0x2B, simulate: 0, title: {en: Derivative gain, ru: Коэффициент Кд}}
        controlSetpoint: {address: 0x2D, simulate: 150, title: {en: Fixed set-point of the controller, ru: Задание на регулирование}}
        plantLag: {address: 0x2F, simulate: 60, title: {en: Lag of the plant, ru: Переходное запаздывание объекта}}
        plantGain: {address: 0x31, simulate: 1, title: {en: Gain of the plant, ru: Коэффициент эффективности объекта}}
        plantDeadTime: {address: 0x33, simulate: 5, title: {en: Dead time of the plant, ru: Транспортное запаздывание объекта}}
        travelTimeOrMinOutput: {address: 0x35, simulate: 0, title: {en: "Actuator travel time (PID-S), or lowest output in % (PID-C)", ru: "Время хода механизма (ПИД-S) или минимум сигнала в % (ПИД-С)"}}
        minPulseOrMaxOutput: {address: 0x37, simulate: 100, title: {en: "Shortest pulse (PID-S, PID-H/C), or highest output in % (PID-C)", ru: "Минимальный импульс (ПИД-S, ПИД-H/C) или максимум сигнала в % (ПИД-С)"}}
        rateLimit: {address: 0x3C, simulate: 5, title: {en: Change per second that sets off the rate alarm, ru: Порог скорости изменения сигнала в секунду}}
        emissivity: {address: 0x9C, simulate: 1, title: {en: Emissivity for a pyrometer, ru: Коэффициент излучательной способности}}

    - table: holding
      poll: false
      writable: true
      repeat: {count: 30, step: 3}
      points:
        programHours$n: {address: 0x41, type: uint8, byte: high, unit: h, simulate: "=n <= 4 ? 0 : 255", title: {en: "Hours of step $n (255: the program ends here)", ru: "Часы шага $n (255: конец программы)"}}
        programMinutes$n: {address: 0x41, type: uint8, unit: min, simulate: "=n <= 4 ? 10 : 255", title: {en: Minutes of step $n, ru: Минуты шага $n}}
        programSetpoint$n: {address: 0x42, type: float32, simulate: "=n <= 4 ? 50 * n : 0", title: {en: Set-point of step $n, ru: Задание шага $n}}

    - table: holding
      poll: false
      writable: true
      points:
        programEnd: {address: 0x9B, simulate: 0xFFFF, title: {en: End mark of a program that has all its steps, ru: Признак конца программы из всех шагов}}
        measuring: {address: 0x1AB, type: uint8, byte: high, bit: 7, role: control, poll: true, simulate: true, title: {en: "Measuring, recording and control are on", ru: "Измерение, регистрация и регулирование включены"}}
        relayCommand$n: {address: 0x1AB, type: uint8, bit: =4 - n, role: control, repeat: {count: 4, step: 0}, title: {en: Operate relay $n, ru: Переключить реле $n}}
        key: {address: 0x1AC, type: uint8, byte: high, role: command, enum: {1: reset, 2: left, 4: down, 8: up, 16: right, 32: enter, 12: upAndDown}, title: {en: Press a key, ru: Нажать клавишу}}
        mode:
          title: {en: Operating mode, ru: Режим работы}
          address: 0x1AD
          type: uint8
          byte: high
          role: control
          enum: {0: measuring, 1: switchingOnOff, 2: viewingSettings, 3: changingSettings, 4: adjustingPen, 5: calibrating, 6: testing}
