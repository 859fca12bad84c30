import { describe, expect, it } from 'vitest'
import { createContext } from '../../../extensions/sdk/context.ts'
import {
  depthProperty,
  intensityProperty,
  magnitudeProperty,
  quakeReport,
} from '../../../extensions/sdk/index.ts'
import { defaultSeverity } from '../../../extensions/sdk/severity.ts'

const [en, ja] = ['en', 'ja'].map((locale) =>
  createContext({ id: 'x', messages: { en: {}, ja: {} } }, {}, { locale }),
)

describe('the default severity', () => {
  it.each([
    ['magnitude', [-1, 2.5, 4, 5.5, 6.5, 8]],
    ['magnitude', [2.4, 3.9, 5.4, 6.4, 7.9, 9.5]],
    ['mmi', [1, 3, 5, 7, 9, 12]],
    ['china', [1, 2, 4, 6, 8, 10]],
    ['jma', [0, '2', 4, '5+', '6-', '7']],
    ['cwa', ['0', '1', '3', '5-', '6+', 7]],
    ['tsunami', ['none', 'forecast', 'watch', 'advisory', 'warning', 'major']],
    ['volcano-geonet', [0, 1, 2, 3, 4, 5]],
  ])('rises through %s %j', (scale, values) => {
    expect(values.map((value) => defaultSeverity(scale, value))).toEqual([
      0, 0.25, 0.5, 0.75, 1, 1.25,
    ])
  })

  it('takes words in any case', () => {
    expect(defaultSeverity('cap', 'Severe')).toBe(1)
  })

  it.each([
    ['cap', 'Unknown'],
    ['jma', 'constructor'],
    ['wind', 12],
    ['magnitude', ''],
    ['magnitude', NaN],
  ])('passes no judgement on %s %j', (scale, value) => {
    expect(defaultSeverity(scale, value)).toBeUndefined()
  })
})

describe('properties', () => {
  it('keep the exact value beside the rounded text', () => {
    expect(magnitudeProperty(en, 5.96, { type: 'Mw' })).toMatchObject({
      value: 5.96,
      text: '6.0',
      condition: 'Mw',
      severity: 0.75,
    })
    expect(depthProperty(en, 12.345)).toMatchObject({ value: 12.345, text: '12.3 km' })
    expect(intensityProperty(en, 'mmi', 6.5)).toMatchObject({ value: 6.5, text: 'VII' })
  })

  it('show 0 as 0', () => {
    const zeros = [
      magnitudeProperty(en, 0),
      depthProperty(en, -0.01),
      intensityProperty(en, 'jma', '0'),
    ]
    expect(zeros.map(({ text }) => text)).toEqual(['0.0', '0 km', '0'])
  })

  it.each([undefined, NaN])('show %s as unknown, with no severity', (value) => {
    const unknowns = [
      magnitudeProperty(ja, value),
      depthProperty(ja, value),
      intensityProperty(ja, 'mmi', value),
    ]
    for (const { value, text, severity } of unknowns) {
      expect([value, text, severity]).toEqual([null, '不明', undefined])
    }
  })

  it('show bounds as bounds', () => {
    expect([en, ja].map((context) => magnitudeProperty(context, 8, { above: true }).text)).toEqual([
      'above 8',
      '8超',
    ])
    expect(intensityProperty(en, 'jma', '5-', { orMore: true })).toMatchObject({
      text: '5-',
      condition: 'or more',
    })
  })
})

describe('quakeReport', () => {
  const make = (quake, details) =>
    quakeReport(
      en,
      { catalog: 'c', time: '2030-01-01T00:00:00Z', ...quake },
      { authority: 'A', ...details },
    )

  it('takes the equator for a place, and 0, 0 for none', () => {
    expect(make({ lat: 0, lon: 120 }).geometry.coordinates).toEqual([120, 0])
    expect(make({ lat: 0, lon: 0 })).toMatchObject({ hypocenter: undefined, geometry: undefined })
  })

  it('keeps the serial of a deletion', () => {
    expect(make({ deleted: true }, { revision: { serial: 3 } }).revision).toEqual({
      serial: 3,
      cancelled: true,
    })
  })
})
