format: 1
id: owen-trm202
title: {en: TRM202 two-channel controller, ru: Двухканальный измеритель-регулятор ТРМ202}
maker: {en: OWEN, ru: ОВЕН}
kind: controller

modbus:
  functions: [3, 16]

  points:
    value$n: {table: holding, address: 0x1009, type: float32, repeat: {count: 2, step: 2}, title: {en: Value at input $n, ru: Значение на входе $n}}
