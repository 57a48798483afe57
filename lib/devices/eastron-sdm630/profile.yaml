format: 1
id: eastron-sdm630
title: {en: SDM630 and SDM72 v2 three-phase meters, ru: Трёхфазные счётчики SDM630 и SDM72 v2}
maker: Eastron
kind: meter
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  model:
    title: {en: Model, ru: Модель}
    type: choice
    default: SDM630
    options: [SDM630, {value: SDM72, title: SDM72 v2}]
  spanGaps:
    title: {en: "Read across unused registers, in fewer requests", ru: "Читать вместе с неиспользуемыми регистрами, меньшим числом запросов"}
    type: boolean
    default: false

modbus:
  unitId: 1
  functions: [3, 4, 16]
  maxRead: 80
  maxGap: "=spanGaps ? 38 : 0"
  identify: [modelCode, serialNumber]
  match: {modelCode: [0x70, 0x79, 0x89]}

  groups:
    - table: input
      type: float32
      points:
        voltageA: {address: 0x00, unit: V, title: {en: Voltage of phase A, ru: Напряжение фазы A}}
        voltageB: {address: 0x02, unit: V, title: {en: Voltage of phase B, ru: Напряжение фазы B}}
        voltageC: {address: 0x04, unit: V, title: {en: Voltage of phase C, ru: Напряжение фазы C}}
        currentA: {address: 0x06, unit: A, title: {en: Current of phase A, ru: Ток фазы A}}
        currentB: {address: 0x08, unit: A, title: {en: Current of phase B, ru: Ток фазы B}}
        currentC: {address: 0x0A, unit: A, title: {en: Current of phase C, ru: Ток фазы C}}
        activePowerA: {address: 0x0C, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase A, ru: Активная мощность фазы A}}
        activePowerB: {address: 0x0E, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase B, ru: Активная мощность фазы B}}
        activePowerC: {address: 0x10, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase C, ru: Активная мощность фазы C}}
        apparentPowerA: {address: 0x12, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase A, ru: Полная мощность фазы A}}
        apparentPowerB: {address: 0x14, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase B, ru: Полная мощность фазы B}}
        apparentPowerC: {address: 0x16, unit: VA, simulate: {min: 895, max: 940}, title: {en: Apparent power of phase C, ru: Полная мощность фазы C}}
        reactivePowerA: {address: 0x18, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase A, ru: Реактивная мощность фазы A}}
        reactivePowerB: {address: 0x1A, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase B, ru: Реактивная мощность фазы B}}
        reactivePowerC: {address: 0x1C, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase C, ru: Реактивная мощность фазы C}}
        powerFactorA: {address: 0x1E, simulate: {min: 0.94, max: 0.96}, title: {en: Power factor of phase A, ru: Коэффициент мощности фазы A}}
        powerFactorB: {address: 0x20, simulate: {min: 0.94, max: 0.96}, title: {en: Power factor of phase B, ru: Коэффициент мощности фазы B}}
        powerFactorC: {address: 0x22, simulate: {min: 0.94, max: 0.96}, title: {en: Power factor of phase C, ru: Коэффициент мощности фазы C}}
        averageVoltage: {address: 0x2A, unit: V, title: {en: Average of the phase voltages, ru: Среднее фазное напряжение}}
        averageCurrent: {address: 0x2E, unit: A, title: {en: Average of the phase currents, ru: Средний фазный ток}}
        totalCurrent: {address: 0x30, unit: A, simulate: {min: 11, max: 13}, title: {en: Sum of the phase currents, ru: Сумма фазных токов}}
        activePower: {address: 0x34, unit: W, simulate: {min: 2550, max: 2670}, title: {en: Active power, ru: Активная мощность}}
        apparentPower: {address: 0x38, unit: VA, simulate: {min: 2690, max: 2820}, title: {en: Apparent power, ru: Полная мощность}}
        reactivePower: {address: 0x3C, unit: var, simulate: {min: 840, max: 900}, title: {en: Reactive power, ru: Реактивная мощность}}
        powerFactor: {address: 0x3E, simulate: {min: 0.94, max: 0.96}, title: {en: Power factor, ru: Коэффициент мощности}}
        frequency: {address: 0x46, unit: Hz, title: {en: Frequency, ru: Частота}}
        importEnergy: {address: 0x48, unit: kWh, title: {en: Imported energy, ru: Принятая энергия}}
        exportEnergy: {address: 0x4A, unit: kWh, title: {en: Exported energy, ru: Отданная энергия}}
        voltageAB: {address: 0xC8, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases A and B, ru: Напряжение между фазами A и B}}
        voltageBC: {address: 0xCA, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases B and C, ru: Напряжение между фазами B и C}}
        voltageCA: {address: 0xCC, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases C and A, ru: Напряжение между фазами C и A}}
        averageLineVoltage: {address: 0xCE, unit: V, simulate: {min: 395, max: 402}, title: {en: Average of the line voltages, ru: Среднее междуфазное напряжение}}
        neutralCurrent: {address: 0xE0, unit: A, simulate: {min: 0.1, max: 0.4}, title: {en: Neutral current, ru: Ток нейтрали}}
        totalEnergy: {address: 0x156, unit: kWh, title: {en: Total energy, ru: Суммарная энергия}}
        totalReactiveEnergy: {address: 0x158, unit: kvarh, title: {en: Total reactive energy, ru: Суммарная реактивная энергия}}

    - table: input
      type: float32
      when: model == 'SDM630'
      points:
        phaseAngleA: {address: 0x24, unit: °, simulate: {min: 17, max: 19}, title: {en: Phase angle of phase A, ru: Угол сдвига фаз фазы A}}
        phaseAngleB: {address: 0x26, unit: °, simulate: {min: 17, max: 19}, title: {en: Phase angle of phase B, ru: Угол сдвига фаз фазы B}}
        phaseAngleC: {address: 0x28, unit: °, simulate: {min: 17, max: 19}, title: {en: Phase angle of phase C, ru: Угол сдвига фаз фазы C}}
        phaseAngle: {address: 0x42, unit: °, simulate: {min: 17, max: 19}, title: {en: Phase angle, ru: Угол сдвига фаз}}
        importReactiveEnergy: {address: 0x4C, unit: kvarh, title: {en: Imported reactive energy, ru: Принятая реактивная энергия}}
        exportReactiveEnergy: {address: 0x4E, unit: kvarh, title: {en: Exported reactive energy, ru: Отданная реактивная энергия}}
        apparentEnergy: {address: 0x50, unit: kVAh, title: {en: Apparent energy, ru: Полная энергия}}
        importEnergyA: {address: 0x15A, unit: kWh, title: {en: Imported energy of phase A, ru: Принятая энергия фазы A}}
        importEnergyB: {address: 0x15C, unit: kWh, title: {en: Imported energy of phase B, ru: Принятая энергия фазы B}}
        importEnergyC: {address: 0x15E, unit: kWh, title: {en: Imported energy of phase C, ru: Принятая энергия фазы C}}
        exportEnergyA: {address: 0x160, unit: kWh, title: {en: Exported energy of phase A, ru: Отданная энергия фазы A}}
        exportEnergyB: {address: 0x162, unit: kWh, title: {en: Exported energy of phase B, ru: Отданная энергия фазы B}}
        exportEnergyC: {address: 0x164, unit: kWh, title: {en: Exported energy of phase C, ru: Отданная энергия фазы C}}
        totalEnergyA: {address: 0x166, unit: kWh, title: {en: Total energy of phase A, ru: Суммарная энергия фазы A}}
        totalEnergyB: {address: 0x168, unit: kWh, title: {en: Total energy of phase B, ru: Суммарная энергия фазы B}}
        totalEnergyC: {address: 0x16A, unit: kWh, title: {en: Total energy of phase C, ru: Суммарная энергия фазы C}}

    - table: input
      type: float32
      when: model == 'SDM630'
      poll: false
      points:
        charge: {address: 0x52, unit: Ah, title: {en: Ampere-hours, ru: Ампер-часы}}
        powerDemand: {address: 0x54, unit: W, title: {en: Active power demand, ru: Усреднённая активная мощность}}
        maxPowerDemand: {address: 0x56, unit: W, title: {en: Highest active power demand, ru: Максимум усреднённой активной мощности}}
        apparentPowerDemand: {address: 0x64, unit: VA, title: {en: Apparent power demand, ru: Усреднённая полная мощность}}
        maxApparentPowerDemand: {address: 0x66, unit: VA, title: {en: Highest apparent power demand, ru: Максимум усреднённой полной мощности}}
        neutralCurrentDemand: {address: 0x68, unit: A, title: {en: Neutral current demand, ru: Усреднённый ток нейтрали}}
        maxNeutralCurrentDemand: {address: 0x6A, unit: A, title: {en: Highest neutral current demand, ru: Максимум усреднённого тока нейтрали}}
        currentDemandA: {address: 0x102, unit: A, title: {en: Current demand of phase A, ru: Усреднённый ток фазы A}}
        currentDemandB: {address: 0x104, unit: A, title: {en: Current demand of phase B, ru: Усреднённый ток фазы B}}
        currentDemandC: {address: 0x106, unit: A, title: {en: Current demand of phase C, ru: Усреднённый ток фазы C}}
        maxCurrentDemandA: {address: 0x108, unit: A, title: {en: Highest current demand of phase A, ru: Максимум усреднённого тока фазы A}}
        maxCurrentDemandB: {address: 0x10A, unit: A, title: {en: Highest current demand of phase B, ru: Максимум усреднённого тока фазы B}}
        maxCurrentDemandC: {address: 0x10C, unit: A, title: {en: Highest current demand of phase C, ru: Максимум усреднённого тока фазы C}}
        importReactiveEnergyA: {address: 0x16C, unit: kvarh, title: {en: Imported reactive energy of phase A, ru: Принятая реактивная энергия фазы A}}
        importReactiveEnergyB: {address: 0x16E, unit: kvarh, title: {en: Imported reactive energy of phase B, ru: Принятая реактивная энергия фазы B}}
        importReactiveEnergyC: {address: 0x170, unit: kvarh, title: {en: Imported reactive energy of phase C, ru: Принятая реактивная энергия фазы C}}
        exportReactiveEnergyA: {address: 0x172, unit: kvarh, title: {en: Exported reactive energy of phase A, ru: Отданная реактивная энергия фазы A}}
        exportReactiveEnergyB: {address: 0x174, unit: kvarh, title: {en: Exported reactive energy of phase B, ru: Отданная реактивная энергия фазы B}}
        exportReactiveEnergyC: {address: 0x176, unit: kvarh, title: {en: Exported reactive energy of phase C, ru: Отданная реактивная энергия фазы C}}
        totalReactiveEnergyA: {address: 0x178, unit: kvarh, title: {en: Total reactive energy of phase A, ru: Суммарная реактивная энергия фазы A}}
        totalReactiveEnergyB: {address: 0x17A, unit: kvarh, title: {en: Total reactive energy of phase B, ru: Суммарная реактивная энергия фазы B}}
        totalReactiveEnergyC: {address: 0x17C, unit: kvarh, title: {en: Total reactive energy of phase C, ru: Суммарная реактивная энергия фазы C}}

    - table: input
      type: float32
      when: model == 'SDM630'
      poll: false
      simulate: 2.5
      points:
        voltageThdA: {address: 0xEA, unit: "%", title: {en: Voltage THD of phase A, ru: КНИ напряжения фазы A}}
        voltageThdB: {address: 0xEC, unit: "%", title: {en: Voltage THD of phase B, ru: КНИ напряжения фазы B}}
        voltageThdC: {address: 0xEE, unit: "%", title: {en: Voltage THD of phase C, ru: КНИ напряжения фазы C}}
        currentThdA: {address: 0xF0, unit: "%", title: {en: Current THD of phase A, ru: КНИ тока фазы A}}
        currentThdB: {address: 0xF2, unit: "%", title: {en: Current THD of phase B, ru: КНИ тока фазы B}}
        currentThdC: {address: 0xF4, unit: "%", title: {en: Current THD of phase C, ru: КНИ тока фазы C}}
        averageVoltageThd: {address: 0xF8, unit: "%", title: {en: Average THD of the phase voltages, ru: Средний КНИ фазных напряжений}}
        averageCurrentThd: {address: 0xFA, unit: "%", title: {en: Average THD of the currents, ru: Средний КНИ токов}}
        voltageThdAB: {address: 0x14E, unit: "%", title: {en: Voltage THD between phases A and B, ru: КНИ напряжения между фазами A и B}}
        voltageThdBC: {address: 0x150, unit: "%", title: {en: Voltage THD between phases B and C, ru: КНИ напряжения между фазами B и C}}
        voltageThdCA: {address: 0x152, unit: "%", title: {en: Voltage THD between phases C and A, ru: КНИ напряжения между фазами C и A}}
        averageLineVoltageThd: {address: 0x154, unit: "%", title: {en: Average THD of the line voltages, ru: Средний КНИ междуфазных напряжений}}

    - table: input
      type: float32
      when: model == 'SDM72'
      points:
        resettableEnergy: {address: 0x180, unit: kWh, title: {en: Total energy since the last reset, ru: Суммарная энергия с последнего сброса}}
        resettableImportEnergy: {address: 0x184, unit: kWh, title: {en: Imported energy since the last reset, ru: Принятая энергия с последнего сброса}}
        resettableExportEnergy: {address: 0x186, unit: kWh, title: {en: Exported energy since the last reset, ru: Отданная энергия с последнего сброса}}
        netEnergy: {address: 0x18C, unit: kWh, title: {en: Imported less exported energy, ru: Принятая энергия за вычетом отданной}}
        importPower: {address: 0x500, unit: W, simulate: {min: 2550, max: 2670}, title: {en: Imported power, ru: Принимаемая мощность}}
        exportPower: {address: 0x502, unit: W, simulate: 0, title: {en: Exported power, ru: Отдаваемая мощность}}

    - table: holding
      poll: false
      points:
        serialNumber: {address: 0xFC00, type: uint32, title: {en: Serial number, ru: Серийный номер}}
        modelCode: {address: 0xFC02, serve: "=model == 'SDM72' ? 0x89 : 0x70", title: {en: Model code, ru: Код модели}}
