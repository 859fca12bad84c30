import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { estimateIntensity } from '../../machines/shaking/estimate.ts'
import {
  className,
  classValue,
  reaches,
  shakingAt,
  shakingRadiusKm,
  shakingSeverity,
  travelSeconds,
  valueOn,
} from '../../machines/shaking/index.ts'
import { defaultSeverity } from '../../extensions/sdk/severity.ts'
import { describeCorpus, readCorpus } from '../support/corpus.js'

const ORIGIN = Date.parse('2030-01-01T00:00:10Z')
const after = (seconds) => new Date(ORIGIN + seconds * 1000).toISOString()
const noto = { catalog: 'jma', time: after(0), lat: 37.5, lon: 137.2, depthKm: 10, magnitude: 7.6 }
const tokyo = {
  lat: 35.68,
  lon: 139.77,
  areas: ['jma.region:350'],
  unresolved: [],
  scale: 'jma',
  ownForecasts: false,
}

const report = (id, fields) => ({
  id,
  source: 'lab',
  state: 'current',
  title: 'Earthquake',
  authority: 'Lab',
  hazard: 'earthquake',
  issuedAt: after(300),
  ...fields,
})
const regions = (basis, classes) =>
  Object.entries(classes).map(([code, text]) => ({
    name: `Region ${code}`,
    codes: [`jma.region:${code}`],
    intensity: { scale: 'jma', basis, text, value: classValue('jma', text) },
  }))
const located = report('origin', { hypocenter: noto })
const observed = (classes, fields) =>
  report('list', { areas: regions('observed', classes), ...fields })
const early = (fields) =>
  report('early', { accuracy: -3, state: 'ongoing', invalidatedAt: after(180), ...fields })

describe('the scales', () => {
  it('name classes and give their middles', () => {
    const names = [4.49, 4.5, 5, 6.49, 7].map((value) => className({ scale: 'jma', value }))
    expect(names).toEqual(['4', '5-', '5+', '6+', '7'])
    expect(className({ scale: 'mmi', value: 5.5 })).toBe('VI')
    expect([classValue('jma', '5-'), classValue('cwa', 7), classValue('mmi', 'vi')]).toEqual([
      4.75, 6.75, 6,
    ])
    expect([classValue('jma', 5), classValue('mmi', 13)]).toEqual([undefined, undefined])
  })

  it('compare by class, also across scales', () => {
    const least = { scale: 'jma', value: 4.75 }
    expect(reaches({ scale: 'jma', value: 4.5 }, least)).toBe(true)
    expect(reaches({ scale: 'jma', value: 4.49 }, least)).toBe(false)
    expect(reaches({ scale: 'mmi', value: 5.5 }, least)).toBe(true)
    expect(reaches({ scale: 'mmi', value: 5.4 }, least)).toBe(false)
  })

  it.each(['0', '1', '2', '3', '4', '5-', '5+', '6-', '6+', '7'])(
    'rate JMA %s as the sources do, on any scale',
    (name) => {
      const shaking = { scale: 'jma', value: classValue('jma', name) }
      const severity = defaultSeverity('jma', name)
      expect(shakingSeverity(shaking)).toBe(severity)
      expect(defaultSeverity('mmi', valueOn('mmi', shaking))).toBe(severity)
    },
  )
})

describe('an estimate', () => {
  it('follows the published formulas', () => {
    expect(estimateIntensity(noto, 305.92, 'jma')).toBe(2.57)
    expect(estimateIntensity({ ...noto, magnitude: 5.9 }, 14.39, 'jma')).toBe(4.4)
    const napa = { catalog: 'usgs', depthKm: 11, magnitude: 6 }
    expect(estimateIntensity(napa, 50.96, 'mmi')).toBe(5.106)
  })

  it('stays sane where the formulas do not hold', () => {
    const quake = (magnitude, depthKm) => ({ catalog: 'usgs', magnitude, depthKm })
    expect(estimateIntensity(quake(2.8, -1), 0, 'mmi')).toBeLessThan(3.5)
    expect(estimateIntensity(quake(9, 20), 3_000, 'mmi')).toBeUndefined()
    expect(estimateIntensity(quake(6, 600), 0, 'jma')).toBeLessThan(1.5)
    expect(estimateIntensity(quake(undefined, 10), 0, 'jma')).toBeUndefined()
  })

  it('never reaches a class beyond the radius for it', () => {
    const scale = fc.constantFrom('jma', 'cwa', 'mmi')
    const between = (min, max) => fc.integer({ min: min * 10, max: max * 10 }).map((n) => n / 10)
    const arbitraries = [between(1, 9.5), between(0, 700), scale, between(1, 7), scale]
    const property = fc.property(...arbitraries, (magnitude, depthKm, asked, value, own) => {
      const quake = { catalog: 'usgs', magnitude, depthKm }
      const least = { scale: asked, value }
      const radius = shakingRadiusKm(quake, least)
      return [0.001, 1, 30, 500].every((further) => {
        const there = estimateIntensity(quake, radius + further, own)
        return there === undefined || !reaches({ scale: own, value: there }, least)
      })
    })
    fc.assert(property, { seed: 1, numRuns: 500 })
    expect(shakingRadiusKm(noto, { scale: 'jma', value: 4.75 })).toBeLessThan(200)
  })
})

describe('the shaking at a place', () => {
  const forecast = early({ hypocenter: noto, areas: regions('forecast', { 350: '4' }) })

  it('is observed, else forecast, else estimated', () => {
    const basisOf = (...reports) => shakingAt(reports, tokyo)
    expect(basisOf(located, forecast, observed({ 350: '3', 390: '7' }))).toEqual({
      basis: 'observed',
      scale: 'jma',
      value: 3,
      text: '3',
      area: 'Region 350',
      reportId: 'list',
      distanceKm: 305.9,
    })
    expect(basisOf(located, forecast)).toMatchObject({ basis: 'forecast', value: 4 })
    expect(basisOf(located)).toMatchObject({ basis: 'estimated', value: 2.57, text: '3' })
  })

  it('follows a corrected observation down', () => {
    const corrected = observed({ 350: '2' }, { id: 'later', issuedAt: after(600) })
    expect(shakingAt([corrected, observed({ 350: '4' })], tokyo).value).toBe(2)
    expect(shakingAt([observed({ 350: '4' }), corrected], tokyo).value).toBe(2)
  })

  it('comes from no covered or cancelled report', () => {
    expect(shakingAt([{ ...located, state: 'covered' }], tokyo)).toBeUndefined()
    expect(shakingAt([{ ...located, revision: { cancelled: true } }], tokyo)).toBeUndefined()
  })

  it("stays observed when a relay's full report has no regions", () => {
    const flash = observed({ 350: '4' }, { state: 'covered' })
    const full = { ...located, properties: [{ type: 'intensity.jma', value: '7' }] }
    expect(shakingAt([flash, full], tokyo)).toMatchObject({ basis: 'observed', value: 4 })
    expect(shakingAt([flash, located], tokyo).basis).toBe('estimated')
  })

  it('is none where the full list leaves the region out', () => {
    expect(shakingAt([located, forecast, observed({ 390: '7', 400: '1' })], tokyo)).toBeUndefined()
  })

  it('stays below the weakest class of a short list, once the waves have passed', () => {
    const list = (seconds) => observed({ 390: '7', 400: '3' }, { issuedAt: after(seconds) })
    expect(shakingAt([located, list(240)], tokyo)).toMatchObject({ value: 2.4, text: '2' })
    expect(shakingAt([located, list(90)], tokyo)).toMatchObject({ value: 2.57 })
  })

  it("is estimated in spite of a list when the place's region is not known", () => {
    const lost = { ...tokyo, areas: [], unresolved: ['jma.region'] }
    expect(shakingAt([located, observed({ 400: '1' })], lost).basis).toBe('estimated')
  })

  it('is an estimate when it had to be converted from the scale of the agency', () => {
    expect(shakingAt([observed({ 350: '5+' })], { ...tokyo, scale: 'mmi' })).toMatchObject({
      basis: 'estimated',
      scale: 'mmi',
      text: 'VII',
      area: 'Region 350',
    })
  })

  it('is computed from an early warning only on request, and never from a deep one', () => {
    const own = { ...tokyo, ownForecasts: true }
    const asked = { arrivals: true }
    expect(shakingAt([early({ hypocenter: noto })], tokyo, asked)).toBeUndefined()
    expect(shakingAt([forecast], tokyo, asked)).not.toHaveProperty('sAt')
    const { basis, pAt, sAt } = shakingAt([early({ hypocenter: noto })], own, asked)
    expect([basis, pAt, sAt]).toEqual(['estimated', after(44.2), after(78.3)])
    expect(shakingAt([early({ hypocenter: { ...noto, depthKm: 160 } })], own)).toBeUndefined()
  })

  it("is estimated from a network's first automatic solution", () => {
    expect(shakingAt([{ ...located, accuracy: -1 }], tokyo).basis).toBe('estimated')
  })

  it("prefers the agency's arrival time, and times nothing from an origin cut to the minute", () => {
    const [area] = regions('forecast', { 350: '4' })
    area.intensity.arrivesAt = after(80)
    const own = { ...tokyo, ownForecasts: true }
    const timed = early({ hypocenter: noto, areas: [area] })
    expect(shakingAt([timed], own, { arrivals: true }).sAt).toBe(after(80))
    const cut = report('cut', { hypocenter: { ...noto, time: after(-10) } })
    expect(shakingAt([cut], own, { arrivals: true })).not.toHaveProperty('sAt')
  })
})

describe('travel times', () => {
  it('are those of a straight ray within the upper crust', () => {
    expect(travelSeconds('P', 10, 0)).toBeCloseTo(10 / 5.8, 2)
    expect(travelSeconds('S', 10, 30)).toBeCloseTo(Math.hypot(10, 30) / 3.36, 1)
    expect(travelSeconds('S', -2, 20)).toBeCloseTo(20 / 3.36, 1)
  })

  it('grow with distance at every depth, also on the boundary of a layer', () => {
    for (const depthKm of [0, 20, 35, 120, 410, 660, 700]) {
      const times = Array.from({ length: 101 }, (_, step) => travelSeconds('S', depthKm, step * 20))
      expect(times.every((time, step) => step === 0 || time > times[step - 1])).toBe(true)
    }
  })
})

describeCorpus('the reference values', () => {
  const rowsOf = (name) =>
    String(readCorpus(`places/${name}`))
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number))

  it('of iasp91 are met within 0.1 s to 5,000 km', () => {
    const errors = rowsOf('iasp91-oracle.csv')
      .filter(([, km]) => km <= 5_000)
      .flatMap(([depthKm, km, p, s]) => [
        Math.abs(travelSeconds('P', depthKm, km) - p),
        Math.abs(travelSeconds('S', depthKm, km) - s),
      ])
    expect(errors).toSatisfy(({ length }) => length > 1_000)
    expect(Math.max(...errors)).toBeLessThan(0.1)
  })

  it('of Allen, Wald and Worden are met wherever the shaking is felt', () => {
    const rows = rowsOf('aww2012-oracle.csv').filter(([, km, mmi]) => km <= 300 && mmi >= 2)
    expect(rows.length).toBeGreaterThan(15)
    for (const [magnitude, km, mmi] of rows) {
      const quake = { catalog: 'usgs', magnitude, depthKm: 0 }
      expect(estimateIntensity(quake, km, 'mmi')).toBeCloseTo(mmi, 2)
    }
  })
})
