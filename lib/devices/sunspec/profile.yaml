format: 1
id: sunspec
title: {en: "SunSpec inverter or meter: Fronius, SolarEdge, SMA", ru: "Инвертор или счётчик SunSpec: Fronius, SolarEdge, SMA"}
maker: SunSpec
kind: inverter
driver: sunspec

settings:
  meter:
    title: {en: Which of the chain’s meters is read, ru: Какой по порядку счётчик читать}
    type: integer
    default: 1
    min: 1
    max: 8
  powerFactorIn:
    title: {en: The device gives its power factor, ru: Прибор передаёт коэффициент мощности}
    type: choice
    default: standard
    options:
      - {value: standard, title: {en: as SunSpec says, ru: по стандарту SunSpec}}
      - {value: percent, title: {en: in percent, ru: в процентах}}
      - {value: fraction, title: {en: from -1 to 1, ru: от -1 до 1}}

definitions:
  - &unsigned {0xFFFF: notImplemented}
  - &signed {0x8000: notImplemented}
  - &counter {0: notImplemented}
  - &bits {0xFFFFFFFF: notImplemented}
  - &powerFactor "=powerFactorIn == 'fraction' ? 1 : 0.01"
  - &states {1: "off", 2: sleeping, 3: starting, 4: running, 5: throttled, 6: shuttingDown, 7: fault, 8: standby, 9: test}
  - &trackerAlarms
    {0: groundFault, 1: inputOverVoltage, 3: dcDisconnect, 5: cabinetOpen, 6: manualShutdown, 7: overTemperature,
     12: blownFuse, 13: underTemperature, 14: memoryLoss, 15: arcDetected, 20: testFailed, 21: inputUnderVoltage,
     22: inputOverCurrent}

# These addresses are those of one chain: models 1, 103, 124, 203 and 160. The driver moves each model's points to
# where the device has that model, in its integer or float form. Points outside 40002 to 40504 stay where they are.
modbus:
  wireAddresses: true
  unitId: 1
  timeout: 3000
  functions: [3]
  maxGap: 2
  identify: [manufacturer, model, firmware, serialNumber]
  match: [{marker: SunS}, {markerAt50000: SunS}, {markerAt0: SunS}]
  groups:
    # The links of the chain
    - table: holding
      hidden: true
      points:
        marker: {address: 40000, type: string, length: 2, serve: SunS}
        markerAt0: {address: 0, type: string, length: 2}
        markerAt50000: {address: 50000, type: string, length: 2}
        commonId: {address: 40002, serve: 1}
        commonLength: {address: 40003, serve: 66}
        inverterId: {address: 40070, serve: 103}
        inverterLength: {address: 40071, serve: 50}
        storageId: {address: 40122, serve: 124}
        storageLength: {address: 40123, serve: 24}
        meterId: {address: 40148, serve: 203}
        meterLength: {address: 40149, serve: 105}
        mpptId: {address: 40255, serve: 160}
        mpptLength: {address: 40256, serve: 248}
        trackerCount: {address: 40263, serve: 12}
        endId: {address: 40505, serve: 0xFFFF}
        endLength: {address: 40506, serve: 0}
        # Not used, but a read may span them. A server gives each its code for "not implemented".
        storageLimits: {address: 40124, type: hex, length: 6, serve: FFFFFFFFFFFFFFFFFFFFFFFF}
        storageControl: {address: 40133, type: hex, length: 11, serve: FFFF80008000FFFFFFFFFFFFFFFF8000800080008000}

    # Scale factors
    - table: holding
      type: int16
      hidden: true
      invalid: *signed
      simulate: 0
      points:
        currentScale: {address: 40076, serve: -2}
        voltageScale: {address: 40083, serve: -1}
        activePowerScale: {address: 40085, serve: 0}
        frequencyScale: {address: 40087, serve: -2}
        apparentPowerScale: {address: 40089, serve: 0}
        reactivePowerScale: {address: 40091, serve: 0}
        powerFactorScale: {address: 40093, serve: -1}
        energyScale: {address: 40096, serve: 0}
        dcCurrentScale: {address: 40098, serve: -2}
        dcVoltageScale: {address: 40100, serve: -1}
        dcPowerScale: {address: 40102, serve: 0}
        temperatureScale: {address: 40107, serve: -1}
        batteryLevelScale: {address: 40144, serve: -1}
        storageAvailableScale: {address: 40145}
        batteryVoltageScale: {address: 40146, serve: -1}
        meterCurrentScale: {address: 40154, serve: -2}
        meterVoltageScale: {address: 40163, serve: -1}
        meterFrequencyScale: {address: 40165, serve: -2}
        meterActivePowerScale: {address: 40170, serve: 0}
        meterApparentPowerScale: {address: 40175, serve: 0}
        meterReactivePowerScale: {address: 40180, serve: 0}
        meterPowerFactorScale: {address: 40185, serve: -1}
        meterEnergyScale: {address: 40202, serve: 0}
        meterApparentEnergyScale: {address: 40219, serve: 0}
        meterReactiveEnergyScale: {address: 40252, serve: 0}
        pvCurrentScale: {address: 40257, serve: -2}
        pvVoltageScale: {address: 40258, serve: -1}
        pvPowerScale: {address: 40259, serve: 0}
        pvEnergyScale: {address: 40260, serve: 0}

    # Model 1
    - table: holding
      type: string
      poll: once
      simulate: SIM
      points:
        manufacturer: {address: 40004, length: 16, serve: Fieldline, title: {en: Manufacturer, ru: Изготовитель}}
        model: {address: 40020, length: 16, serve: Server, title: {en: Model, ru: Модель}}
        options: {address: 40036, length: 8, serve: "", title: {en: Options, ru: Исполнение}}
        firmware: {address: 40044, length: 8, serve: "", title: {en: Firmware version, ru: Версия ПО}}
        serialNumber: {address: 40052, length: 16, serve: "", title: {en: Serial number, ru: Заводской номер}}

    # Models 101 to 103, and 111 to 113
    - table: holding
      invalid: *unsigned
      points:
        current: {address: 40072, exponentFrom: currentScale, unit: A, title: {en: Total current, ru: Суммарный ток}}
        currentA: {address: 40073, exponentFrom: currentScale, unit: A, title: {en: "Current, phase A", ru: "Ток, фаза A"}}
        currentB: {address: 40074, exponentFrom: currentScale, unit: A, title: {en: "Current, phase B", ru: "Ток, фаза B"}}
        currentC: {address: 40075, exponentFrom: currentScale, unit: A, title: {en: "Current, phase C", ru: "Ток, фаза C"}}
        voltageAB: {address: 40077, exponentFrom: voltageScale, unit: V, simulate: 400, title: {en: Voltage AB, ru: Напряжение AB}}
        voltageBC: {address: 40078, exponentFrom: voltageScale, unit: V, simulate: 400, title: {en: Voltage BC, ru: Напряжение BC}}
        voltageCA: {address: 40079, exponentFrom: voltageScale, unit: V, simulate: 400, title: {en: Voltage CA, ru: Напряжение CA}}
        voltageA: {address: 40080, exponentFrom: voltageScale, unit: V, title: {en: "Voltage, phase A", ru: "Напряжение, фаза A"}}
        voltageB: {address: 40081, exponentFrom: voltageScale, unit: V, title: {en: "Voltage, phase B", ru: "Напряжение, фаза B"}}
        voltageC: {address: 40082, exponentFrom: voltageScale, unit: V, title: {en: "Voltage, phase C", ru: "Напряжение, фаза C"}}
        frequency: {address: 40086, exponentFrom: frequencyScale, unit: Hz, title: {en: Frequency, ru: Частота}}
        exportEnergy: {address: 40094, type: uint32, scale: 0.001, exponentFrom: energyScale, invalid: *counter, unit: kWh, title: {en: Exported energy, ru: Отданная энергия}}
        dcCurrent: {address: 40097, exponentFrom: dcCurrentScale, unit: A, title: {en: DC current, ru: Ток на стороне DC}}
        dcVoltage: {address: 40099, exponentFrom: dcVoltageScale, unit: V, title: {en: DC voltage, ru: Напряжение на стороне DC}}
        state: {address: 40108, enum: *states, simulate: running, title: {en: Operating state, ru: Состояние}}
        vendorState: {address: 40109, simulate: 0, title: {en: The maker’s state code, ru: Код состояния изготовителя}}
        alarms:
          title: {en: Alarms, ru: Аварии}
          address: 40110
          type: uint32
          invalid: *bits
          flags:
            {0: groundFault, 1: dcOverVoltage, 2: acDisconnect, 3: dcDisconnect, 4: gridDisconnect, 5: cabinetOpen,
             6: manualShutdown, 7: overTemperature, 8: overFrequency, 9: underFrequency, 10: acOverVoltage,
             11: acUnderVoltage, 12: blownStringFuse, 13: underTemperature, 14: memoryLoss, 15: hardwareTestFailure}
        vendorAlarms$n: {address: 40114, type: uint32, repeat: {count: 4, step: 2}, invalid: *bits, poll: false, simulate: 0, title: {en: The maker’s alarm word $n, ru: Слово аварий изготовителя $n}}
    - table: holding
      type: int16
      invalid: *signed
      points:
        activePower: {address: 40084, exponentFrom: activePowerScale, unit: W, title: {en: Active power, ru: Активная мощность}}
        apparentPower: {address: 40088, exponentFrom: apparentPowerScale, unit: VA, title: {en: Apparent power, ru: Полная мощность}}
        reactivePower: {address: 40090, exponentFrom: reactivePowerScale, unit: var, title: {en: Reactive power, ru: Реактивная мощность}}
        powerFactor: {address: 40092, exponentFrom: powerFactorScale, scale: *powerFactor, simulate: 1, title: {en: Power factor, ru: Коэффициент мощности}}
        dcPower: {address: 40101, exponentFrom: dcPowerScale, unit: W, title: {en: DC power, ru: Мощность на стороне DC}}
        temperature: {address: 40103, exponentFrom: temperatureScale, unit: °C, title: {en: Cabinet temperature, ru: Температура в корпусе}}
        heatSinkTemperature: {address: 40104, exponentFrom: temperatureScale, unit: °C, title: {en: Heat sink temperature, ru: Температура радиатора}}
        transformerTemperature: {address: 40105, exponentFrom: temperatureScale, unit: °C, title: {en: Transformer temperature, ru: Температура трансформатора}}
        otherTemperature: {address: 40106, exponentFrom: temperatureScale, unit: °C, title: {en: Other temperature, ru: Прочая температура}}

    # Model 124
    - table: holding
      invalid: *unsigned
      points:
        batteryLevel: {address: 40130, exponentFrom: batteryLevelScale, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryVoltage: {address: 40132, exponentFrom: batteryVoltageScale, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}

    # Models 201 to 204, and 211 to 214
    - table: holding
      type: int16
      invalid: *signed
      points:
        meterCurrent: {address: 40150, exponentFrom: meterCurrentScale, unit: A, title: {en: "Meter: total current", ru: "Счётчик: суммарный ток"}}
        meterCurrentA: {address: 40151, exponentFrom: meterCurrentScale, unit: A, title: {en: "Meter: current, phase A", ru: "Счётчик: ток, фаза A"}}
        meterCurrentB: {address: 40152, exponentFrom: meterCurrentScale, unit: A, title: {en: "Meter: current, phase B", ru: "Счётчик: ток, фаза B"}}
        meterCurrentC: {address: 40153, exponentFrom: meterCurrentScale, unit: A, title: {en: "Meter: current, phase C", ru: "Счётчик: ток, фаза C"}}
        meterVoltage: {address: 40155, exponentFrom: meterVoltageScale, unit: V, title: {en: "Meter: mean phase voltage", ru: "Счётчик: среднее фазное напряжение"}}
        meterVoltageA: {address: 40156, exponentFrom: meterVoltageScale, unit: V, title: {en: "Meter: voltage, phase A", ru: "Счётчик: напряжение, фаза A"}}
        meterVoltageB: {address: 40157, exponentFrom: meterVoltageScale, unit: V, title: {en: "Meter: voltage, phase B", ru: "Счётчик: напряжение, фаза B"}}
        meterVoltageC: {address: 40158, exponentFrom: meterVoltageScale, unit: V, title: {en: "Meter: voltage, phase C", ru: "Счётчик: напряжение, фаза C"}}
        meterLineVoltage: {address: 40159, exponentFrom: meterVoltageScale, unit: V, simulate: 400, title: {en: "Meter: mean line voltage", ru: "Счётчик: среднее линейное напряжение"}}
        meterVoltageAB: {address: 40160, exponentFrom: meterVoltageScale, unit: V, simulate: 400, title: {en: "Meter: voltage AB", ru: "Счётчик: напряжение AB"}}
        meterVoltageBC: {address: 40161, exponentFrom: meterVoltageScale, unit: V, simulate: 400, title: {en: "Meter: voltage BC", ru: "Счётчик: напряжение BC"}}
        meterVoltageCA: {address: 40162, exponentFrom: meterVoltageScale, unit: V, simulate: 400, title: {en: "Meter: voltage CA", ru: "Счётчик: напряжение CA"}}
        meterFrequency: {address: 40164, exponentFrom: meterFrequencyScale, unit: Hz, title: {en: "Meter: frequency", ru: "Счётчик: частота"}}
        meterActivePower: {address: 40166, exponentFrom: meterActivePowerScale, unit: W, title: {en: "Meter: active power", ru: "Счётчик: активная мощность"}}
        meterActivePowerA: {address: 40167, exponentFrom: meterActivePowerScale, unit: W, title: {en: "Meter: active power, phase A", ru: "Счётчик: активная мощность, фаза A"}}
        meterActivePowerB: {address: 40168, exponentFrom: meterActivePowerScale, unit: W, title: {en: "Meter: active power, phase B", ru: "Счётчик: активная мощность, фаза B"}}
        meterActivePowerC: {address: 40169, exponentFrom: meterActivePowerScale, unit: W, title: {en: "Meter: active power, phase C", ru: "Счётчик: активная мощность, фаза C"}}
        meterApparentPower: {address: 40171, exponentFrom: meterApparentPowerScale, unit: VA, title: {en: "Meter: apparent power", ru: "Счётчик: полная мощность"}}
        meterApparentPowerA: {address: 40172, exponentFrom: meterApparentPowerScale, unit: VA, title: {en: "Meter: apparent power, phase A", ru: "Счётчик: полная мощность, фаза A"}}
        meterApparentPowerB: {address: 40173, exponentFrom: meterApparentPowerScale, unit: VA, title: {en: "Meter: apparent power, phase B", ru: "Счётчик: полная мощность, фаза B"}}
        meterApparentPowerC: {address: 40174, exponentFrom: meterApparentPowerScale, unit: VA, title: {en: "Meter: apparent power, phase C", ru: "Счётчик: полная мощность, фаза C"}}
        meterReactivePower: {address: 40176, exponentFrom: meterReactivePowerScale, unit: var, title: {en: "Meter: reactive power", ru: "Счётчик: реактивная мощность"}}
        meterReactivePowerA: {address: 40177, exponentFrom: meterReactivePowerScale, unit: var, title: {en: "Meter: reactive power, phase A", ru: "Счётчик: реактивная мощность, фаза A"}}
        meterReactivePowerB: {address: 40178, exponentFrom: meterReactivePowerScale, unit: var, title: {en: "Meter: reactive power, phase B", ru: "Счётчик: реактивная мощность, фаза B"}}
        meterReactivePowerC: {address: 40179, exponentFrom: meterReactivePowerScale, unit: var, title: {en: "Meter: reactive power, phase C", ru: "Счётчик: реактивная мощность, фаза C"}}
        meterPowerFactor: {address: 40181, exponentFrom: meterPowerFactorScale, scale: *powerFactor, simulate: 1, title: {en: "Meter: power factor", ru: "Счётчик: коэффициент мощности"}}
        meterPowerFactorA: {address: 40182, exponentFrom: meterPowerFactorScale, scale: *powerFactor, simulate: 1, title: {en: "Meter: power factor, phase A", ru: "Счётчик: коэффициент мощности, фаза A"}}
        meterPowerFactorB: {address: 40183, exponentFrom: meterPowerFactorScale, scale: *powerFactor, simulate: 1, title: {en: "Meter: power factor, phase B", ru: "Счётчик: коэффициент мощности, фаза B"}}
        meterPowerFactorC: {address: 40184, exponentFrom: meterPowerFactorScale, scale: *powerFactor, simulate: 1, title: {en: "Meter: power factor, phase C", ru: "Счётчик: коэффициент мощности, фаза C"}}
        meterAlarms:
          title: {en: "Meter: alarms", ru: "Счётчик: аварии"}
          address: 40253
          type: uint32
          invalid: *bits
          flags: {2: powerFailure, 3: underVoltage, 4: lowPowerFactor, 5: overCurrent, 6: overVoltage, 7: missingSensor}
    - table: holding
      type: uint32
      scale: 0.001
      invalid: *counter
      points:
        meterExportEnergy: {address: 40186, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: exported energy", ru: "Счётчик: отданная энергия"}}
        meterExportEnergyA: {address: 40188, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: exported energy, phase A", ru: "Счётчик: отданная энергия, фаза A"}}
        meterExportEnergyB: {address: 40190, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: exported energy, phase B", ru: "Счётчик: отданная энергия, фаза B"}}
        meterExportEnergyC: {address: 40192, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: exported energy, phase C", ru: "Счётчик: отданная энергия, фаза C"}}
        meterImportEnergy: {address: 40194, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: imported energy", ru: "Счётчик: принятая энергия"}}
        meterImportEnergyA: {address: 40196, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: imported energy, phase A", ru: "Счётчик: принятая энергия, фаза A"}}
        meterImportEnergyB: {address: 40198, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: imported energy, phase B", ru: "Счётчик: принятая энергия, фаза B"}}
        meterImportEnergyC: {address: 40200, exponentFrom: meterEnergyScale, unit: kWh, title: {en: "Meter: imported energy, phase C", ru: "Счётчик: принятая энергия, фаза C"}}
        meterExportApparentEnergy: {address: 40203, exponentFrom: meterApparentEnergyScale, unit: kVAh, title: {en: "Meter: exported apparent energy", ru: "Счётчик: отданная полная энергия"}}
        meterExportApparentEnergyA: {address: 40205, exponentFrom: meterApparentEnergyScale, unit: kVAh, poll: false, title: {en: "Meter: exported apparent energy, phase A", ru: "Счётчик: отданная полная энергия, фаза A"}}
        meterExportApparentEnergyB: {address: 40207, exponentFrom: meterApparentEnergyScale, unit: kVAh, poll: false, title: {en: "Meter: exported apparent energy, phase B", ru: "Счётчик: отданная полная энергия, фаза B"}}
        meterExportApparentEnergyC: {address: 40209, exponentFrom: meterApparentEnergyScale, unit: kVAh, poll: false, title: {en: "Meter: exported apparent energy, phase C", ru: "Счётчик: отданная полная энергия, фаза C"}}
        meterImportApparentEnergy: {address: 40211, exponentFrom: meterApparentEnergyScale, unit: kVAh, title: {en: "Meter: imported apparent energy", ru: "Счётчик: принятая полная энергия"}}
        meterImportApparentEnergyA: {address: 40213, exponentFrom: meterApparentEnergyScale, unit: kVAh, poll: false, title: {en: "Meter: imported apparent energy, phase A", ru: "Счётчик: принятая полная энергия, фаза A"}}
        meterImportApparentEnergyB: {address: 40215, exponentFrom: meterApparentEnergyScale, unit: kVAh, poll: false, title: {en: "Meter: imported apparent energy, phase B", ru: "Счётчик: принятая полная энергия, фаза B"}}
        meterImportApparentEnergyC: {address: 40217, exponentFrom: meterApparentEnergyScale, unit: kVAh, poll: false, title: {en: "Meter: imported apparent energy, phase C", ru: "Счётчик: принятая полная энергия, фаза C"}}
        meterReactiveEnergyQ1: {address: 40220, exponentFrom: meterReactiveEnergyScale, unit: kvarh, title: {en: "Meter: reactive energy in quadrant 1", ru: "Счётчик: реактивная энергия в квадранте 1"}}
        meterReactiveEnergyQ1A: {address: 40222, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 1, phase A", ru: "Счётчик: реактивная энергия в квадранте 1, фаза A"}}
        meterReactiveEnergyQ1B: {address: 40224, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 1, phase B", ru: "Счётчик: реактивная энергия в квадранте 1, фаза B"}}
        meterReactiveEnergyQ1C: {address: 40226, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 1, phase C", ru: "Счётчик: реактивная энергия в квадранте 1, фаза C"}}
        meterReactiveEnergyQ2: {address: 40228, exponentFrom: meterReactiveEnergyScale, unit: kvarh, title: {en: "Meter: reactive energy in quadrant 2", ru: "Счётчик: реактивная энергия в квадранте 2"}}
        meterReactiveEnergyQ2A: {address: 40230, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 2, phase A", ru: "Счётчик: реактивная энергия в квадранте 2, фаза A"}}
        meterReactiveEnergyQ2B: {address: 40232, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 2, phase B", ru: "Счётчик: реактивная энергия в квадранте 2, фаза B"}}
        meterReactiveEnergyQ2C: {address: 40234, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 2, phase C", ru: "Счётчик: реактивная энергия в квадранте 2, фаза C"}}
        meterReactiveEnergyQ3: {address: 40236, exponentFrom: meterReactiveEnergyScale, unit: kvarh, title: {en: "Meter: reactive energy in quadrant 3", ru: "Счётчик: реактивная энергия в квадранте 3"}}
        meterReactiveEnergyQ3A: {address: 40238, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 3, phase A", ru: "Счётчик: реактивная энергия в квадранте 3, фаза A"}}
        meterReactiveEnergyQ3B: {address: 40240, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 3, phase B", ru: "Счётчик: реактивная энергия в квадранте 3, фаза B"}}
        meterReactiveEnergyQ3C: {address: 40242, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 3, phase C", ru: "Счётчик: реактивная энергия в квадранте 3, фаза C"}}
        meterReactiveEnergyQ4: {address: 40244, exponentFrom: meterReactiveEnergyScale, unit: kvarh, title: {en: "Meter: reactive energy in quadrant 4", ru: "Счётчик: реактивная энергия в квадранте 4"}}
        meterReactiveEnergyQ4A: {address: 40246, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 4, phase A", ru: "Счётчик: реактивная энергия в квадранте 4, фаза A"}}
        meterReactiveEnergyQ4B: {address: 40248, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 4, phase B", ru: "Счётчик: реактивная энергия в квадранте 4, фаза B"}}
        meterReactiveEnergyQ4C: {address: 40250, exponentFrom: meterReactiveEnergyScale, unit: kvarh, poll: false, title: {en: "Meter: reactive energy in quadrant 4, phase C", ru: "Счётчик: реактивная энергия в квадранте 4, фаза C"}}

    # A meter without an inverter takes the plain names: these, and the inverter's above.
    - points:
        voltage: {formula: meterVoltage, unit: V, title: {en: Mean phase voltage, ru: Среднее фазное напряжение}}
        lineVoltage: {formula: meterLineVoltage, unit: V, title: {en: Mean line voltage, ru: Среднее линейное напряжение}}
        activePowerA: {formula: meterActivePowerA, unit: W, title: {en: "Active power, phase A", ru: "Активная мощность, фаза A"}}
        activePowerB: {formula: meterActivePowerB, unit: W, title: {en: "Active power, phase B", ru: "Активная мощность, фаза B"}}
        activePowerC: {formula: meterActivePowerC, unit: W, title: {en: "Active power, phase C", ru: "Активная мощность, фаза C"}}
        apparentPowerA: {formula: meterApparentPowerA, unit: VA, title: {en: "Apparent power, phase A", ru: "Полная мощность, фаза A"}}
        apparentPowerB: {formula: meterApparentPowerB, unit: VA, title: {en: "Apparent power, phase B", ru: "Полная мощность, фаза B"}}
        apparentPowerC: {formula: meterApparentPowerC, unit: VA, title: {en: "Apparent power, phase C", ru: "Полная мощность, фаза C"}}
        reactivePowerA: {formula: meterReactivePowerA, unit: var, title: {en: "Reactive power, phase A", ru: "Реактивная мощность, фаза A"}}
        reactivePowerB: {formula: meterReactivePowerB, unit: var, title: {en: "Reactive power, phase B", ru: "Реактивная мощность, фаза B"}}
        reactivePowerC: {formula: meterReactivePowerC, unit: var, title: {en: "Reactive power, phase C", ru: "Реактивная мощность, фаза C"}}
        powerFactorA: {formula: meterPowerFactorA, title: {en: "Power factor, phase A", ru: "Коэффициент мощности, фаза A"}}
        powerFactorB: {formula: meterPowerFactorB, title: {en: "Power factor, phase B", ru: "Коэффициент мощности, фаза B"}}
        powerFactorC: {formula: meterPowerFactorC, title: {en: "Power factor, phase C", ru: "Коэффициент мощности, фаза C"}}
        exportEnergyA: {formula: meterExportEnergyA, unit: kWh, title: {en: "Exported energy, phase A", ru: "Отданная энергия, фаза A"}}
        exportEnergyB: {formula: meterExportEnergyB, unit: kWh, title: {en: "Exported energy, phase B", ru: "Отданная энергия, фаза B"}}
        exportEnergyC: {formula: meterExportEnergyC, unit: kWh, title: {en: "Exported energy, phase C", ru: "Отданная энергия, фаза C"}}
        importEnergy: {formula: meterImportEnergy, unit: kWh, title: {en: Imported energy, ru: Принятая энергия}}
        importEnergyA: {formula: meterImportEnergyA, unit: kWh, title: {en: "Imported energy, phase A", ru: "Принятая энергия, фаза A"}}
        importEnergyB: {formula: meterImportEnergyB, unit: kWh, title: {en: "Imported energy, phase B", ru: "Принятая энергия, фаза B"}}
        importEnergyC: {formula: meterImportEnergyC, unit: kWh, title: {en: "Imported energy, phase C", ru: "Принятая энергия, фаза C"}}
        exportApparentEnergy: {formula: meterExportApparentEnergy, unit: kVAh, title: {en: Exported apparent energy, ru: Отданная полная энергия}}
        importApparentEnergy: {formula: meterImportApparentEnergy, unit: kVAh, title: {en: Imported apparent energy, ru: Принятая полная энергия}}
        reactiveEnergyQ1: {formula: meterReactiveEnergyQ1, unit: kvarh, title: {en: Reactive energy in quadrant 1, ru: Реактивная энергия в квадранте 1}}
        reactiveEnergyQ2: {formula: meterReactiveEnergyQ2, unit: kvarh, title: {en: Reactive energy in quadrant 2, ru: Реактивная энергия в квадранте 2}}
        reactiveEnergyQ3: {formula: meterReactiveEnergyQ3, unit: kvarh, title: {en: Reactive energy in quadrant 3, ru: Реактивная энергия в квадранте 3}}
        reactiveEnergyQ4: {formula: meterReactiveEnergyQ4, unit: kvarh, title: {en: Reactive energy in quadrant 4, ru: Реактивная энергия в квадранте 4}}

    # Model 160
    - table: holding
      points:
        pvAlarms: {address: 40261, type: uint32, invalid: *bits, flags: *trackerAlarms, title: {en: Alarms of the trackers, ru: Аварии трекеров}}
    - table: holding
      repeat: {count: 6, step: 20}
      invalid: *unsigned
      points:
        pvCurrent$n: {address: 40274, exponentFrom: pvCurrentScale, unit: A, title: {en: "Tracker $n: current", ru: "Трекер $n: ток"}}
        pvVoltage$n: {address: 40275, exponentFrom: pvVoltageScale, unit: V, title: {en: "Tracker $n: voltage", ru: "Трекер $n: напряжение"}}
        pvPower$n: {address: 40276, exponentFrom: pvPowerScale, unit: W, title: {en: "Tracker $n: power", ru: "Трекер $n: мощность"}}
        pvEnergy$n: {address: 40277, exponentFrom: pvEnergyScale, type: uint32, scale: 0.001, invalid: *counter, unit: kWh, title: {en: "Tracker $n: energy", ru: "Трекер $n: энергия"}}
    # No request can hold these trackers together with their scale factors.
    - table: holding
      repeat: {count: 6, step: 20, from: 7}
      invalid: *unsigned
      points:
        pvCurrent$n: {address: 40394, formula: raw * 10 ** pvCurrentScale, unit: A, title: {en: "Tracker $n: current", ru: "Трекер $n: ток"}}
        pvVoltage$n: {address: 40395, formula: raw * 10 ** pvVoltageScale, unit: V, title: {en: "Tracker $n: voltage", ru: "Трекер $n: напряжение"}}
        pvPower$n: {address: 40396, formula: raw * 10 ** pvPowerScale, unit: W, title: {en: "Tracker $n: power", ru: "Трекер $n: мощность"}}
        pvEnergy$n: {address: 40397, formula: raw * 10 ** pvEnergyScale, type: uint32, scale: 0.001, invalid: *counter, unit: kWh, title: {en: "Tracker $n: energy", ru: "Трекер $n: энергия"}}
    - table: holding
      repeat: {count: 12, step: 20}
      points:
        pvName$n: {address: 40266, type: string, length: 8, poll: once, serve: "", simulate: SIM, title: {en: "Tracker $n: name", ru: "Трекер $n: название"}}
        pvTemperature$n: {address: 40281, type: int16, invalid: *signed, unit: °C, title: {en: "Tracker $n: temperature", ru: "Трекер $n: температура"}}
        pvState$n: {address: 40282, invalid: *unsigned, enum: *states, simulate: running, title: {en: "Tracker $n: state", ru: "Трекер $n: состояние"}}
        pvAlarms$n: {address: 40283, type: uint32, invalid: *bits, flags: *trackerAlarms, title: {en: "Tracker $n: alarms", ru: "Трекер $n: аварии"}}
