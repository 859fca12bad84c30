/** Real sequences of messages, as they reach people at real places. */
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { cwa, geonet, jma, nws } from '../../extensions/index.ts'
import { corpus, corpusFiles, describeCorpus, readCorpus } from '../support/corpus.js'
import { listenAt, TOKYO } from './support.js'

const KOCHI = { lat: 33.559, lon: 133.531 }
const WAJIMA = { lat: 37.391, lon: 136.899 }
const TOYAMA = { lat: 36.701, lon: 137.213 }
const FUKUOKA = { lat: 33.59, lon: 130.402 }
const NAHA = { lat: 26.212, lon: 127.681 }
const CHOSHI = { lat: 35.735, lon: 140.827 }

const TOHOKU = 'jma/samples/2011-03-11-tohoku'
const TORISHIMA = 'jma/real/2023-10-09-torishima-tsunami'
const NOTO = 'jma/real/2024-01-01-noto'
const HAN = /\p{Script=Han}/u

const outlinesOf = (scheme, name) => ({ scheme, url: join(corpus, `places/${name}.topo.json`) })
const JAPAN = [
  outlinesOf('jma.region', 'jma-regions'),
  outlinesOf('jma.coast', 'jma-tsunami-coasts'),
]

/** Plays a folder's messages at their own times. Each is a step under its place in the folder. */
async function play(factory, path, options, isPlayed = () => true) {
  const messages = corpusFiles(path).map((file, index) => {
    const text = String(readCorpus(file))
    const [, sent] = /(?:<DateTime>|"IssueTime": ?"|"sent": ?")([^<"]+)/.exec(text)
    return { step: index + 1, text, sent }
  })
  const start = new Date(Date.parse(messages[0].sent) - 60_000).toISOString()
  const world = await listenAt(factory, { start, ...options })
  const playOn = async (test) => {
    for (const { step, text, sent } of messages) if (test(step)) await world.send(step, text, sent)
  }
  await playOn(isPlayed)
  return { ...world, playOn }
}

const inJapan = (path, options, isPlayed) =>
  play(jma, path, { outlines: JAPAN, ...options }, isPlayed)
const wordsOf = ({ title, text }) => `${title}\n${text}`

describeCorpus('the Tohoku quake', () => {
  it('tells each place of its own shaking and its own coast alone', async () => {
    const from = (least) => ({ at: 'tokyo', minIntensity: { jma: least } })
    const { kinds, toldBy } = await inJapan(TOHOKU, {
      places: { tokyo: TOKYO, fukuoka: FUKUOKA, naha: NAHA },
      rules: { waves: { at: 'tokyo', hazard: 'tsunami' }, reached: from('5-'), missed: from('6-') },
    })
    const all = ['6 new', '11 escalated', '13 lifted']
    expect([kinds('tokyo'), kinds('reached')]).toEqual([all, all])
    for (const rule of ['waves', 'missed', 'naha'])
      expect(kinds(rule)).toEqual(['11 new', '13 lifted'])
    expect(kinds('fukuoka')).toEqual([])
    const [shaking, advisory] = toldBy('tokyo')
    expect(shaking.title).toContain('5+')
    expect(wordsOf(shaking)).not.toMatch(/estimat/i)
    expect(advisory.title).toBe('Tsunami advisory: Tokyo Bay')
  })

  it('has an impact in Tokyo that follows the messages', async () => {
    const { runtime, playOn } = await inJapan(TOHOKU, { places: { tokyo: TOKYO } }, (no) => no <= 6)
    expect(runtime.impact('tokyo')).toMatchObject({
      areas: ['jma.region:350', 'jma.coast:312'],
      unresolved: [],
      warnings: [],
      shaking: [
        { basis: 'observed', scale: 'jma', value: 5.25, distanceKm: expect.closeTo(380, -1) },
      ],
    })
    await playOn((no) => no === 11)
    expect(runtime.impact('tokyo').warnings).toMatchObject([{ hazard: 'tsunami', severity: 0.75 }])
    expect(runtime.impact('tokyo', { locale: 'ja' }).warnings[0].area).toBe('東京湾内湾')
    await playOn((no) => no === 13)
    expect(runtime.impact('tokyo')).toMatchObject({ warnings: [], shaking: [] })
  })
})

describeCorpus('the Torishima tsunami', () => {
  it('is told where a coast is added, also to a place between two coasts', async () => {
    const { kinds, toldBy } = await inJapan(TORISHIMA, { places: { kochi: KOCHI, choshi: CHOSHI } })
    expect(kinds('kochi')).toEqual(['3 new', '6 lifted'])
    expect(kinds('choshi')).toEqual(['4 new', '6 lifted'])
    expect(toldBy('kochi')[0].title).toContain('Kochi')
  })

  it('needs no outlines where areas are given, and is told anyway where none are known', async () => {
    const given = { ...KOCHI, areas: ['jma.region:631', 'jma.coast:610'] }
    const places = { given, lost: KOCHI, paris: { lat: 48.857, lon: 2.352 } }
    const { kinds, errors, runtime, playOn } = await play(
      jma,
      TORISHIMA,
      { places },
      (no) => no === 1,
    )
    expect([kinds('lost'), kinds('paris')]).toEqual([['1 new'], []])
    expect(errors.map(({ reason }) => reason).join()).toContain('jma.coast area of "lost"')
    expect(runtime.impact('lost')).toMatchObject({
      unresolved: ['jma.region', 'jma.coast'],
      warnings: [{ perhaps: true }],
    })
    expect(runtime.impact('paris')).toMatchObject({ unresolved: [], warnings: [] })
    await playOn((no) => no > 1)
    expect(kinds('given')).toEqual(['3 new', '6 lifted'])
  })
})

describeCorpus('the Noto quake', () => {
  it('reaches Wajima at once, Fukuoka by its coast, and Naha not at all', async () => {
    const places = { wajima: WAJIMA, fukuoka: FUKUOKA, naha: NAHA }
    const { kinds, toldBy, runtime } = await inJapan(NOTO, { places })
    expect(kinds('wajima')).toEqual(['1 new', '2 escalated', '3 escalated', '7 lifted'])
    expect([kinds('fukuoka'), kinds('naha')]).toEqual([['2 new', '7 lifted'], []])
    const titles = toldBy('wajima').map(({ title }) => title)
    expect(titles.slice(0, 2)).toEqual([
      expect.stringContaining('6+'),
      expect.stringMatching(/tsunami.*Noto/i),
    ])
    expect(toldBy('fukuoka')[0].title).toMatch(/^Tsunami advisory.*Fukuoka/)
    expect(`${titles.join()} ${runtime.snapshot().groups[0].summary.location}`).not.toMatch(HAN)
  })

  it('has an impact at any point', async () => {
    const { runtime } = await inJapan(NOTO, {}, (no) => no <= 2)
    const at = (point) => {
      const { shaking, warnings } = runtime.impact(point)
      return [...shaking.map(({ value }) => value), ...warnings.map(({ severity }) => severity)]
    }
    expect([WAJIMA, TOYAMA, TOKYO, NAHA].map(at)).toEqual([[6.25, 1.25], [5.25, 1], [3], []])
  })

  it.each([
    [undefined, '10:00'],
    ['Europe/Berlin', '02:00'],
  ])(
    "is lifted at a time in the place's zone, else in %s or the issuer's",
    async (timeZone, time) => {
      const places = { wajima: { ...WAJIMA, timeZone: 'Asia/Kolkata' } }
      const options = { places, rules: { waves: { hazard: 'tsunami' } }, timeZone }
      const { toldBy } = await inJapan(NOTO, options, (no) => no === 2 || no === 7)
      expect(toldBy('wajima').at(-1).text).toContain('06:30')
      expect(toldBy('waves').at(-1).text).toContain(time)
    },
  )
})

describeCorpus('other messages', () => {
  it("an early warning gives the agency's forecast, and ours only on request", async () => {
    const places = { wajima: WAJIMA, toyama: TOYAMA, own: { ...TOYAMA, ownForecasts: true } }
    const { runtime, kinds } = await inJapan('jma/real/2024-01-16-noto-eew-warning', { places })
    expect(kinds('wajima')).toEqual(['1 new'])
    expect(Object.keys(places).map((name) => runtime.impact(name).shaking)).toMatchObject([
      [{ basis: 'forecast', value: 4.75 }],
      [],
      [{ basis: 'estimated', text: '2', sAt: expect.any(String) }],
    ])
  })

  it('a county is told of its own warning and its own lifting', async () => {
    const { kinds } = await play(nws, 'nws/chains/2022-03-24-wakefield-cancelled-in-two-steps', {
      places: { sussex: { lat: 36.915, lon: -77.279 }, richmond: { lat: 37.541, lon: -77.436 } },
      rules: { surry: { area: ['UGC:VAC181'] } },
    })
    expect(['sussex', 'surry', 'richmond'].map(kinds)).toEqual([
      ['1 new', '2 lifted'],
      ['1 new', '4 lifted'],
      [],
    ])
  })

  it('a zone is found in outlines', async () => {
    const { runtime, kinds } = await play(nws, 'nws/2024-07-18-point-active.json', {
      places: { phoenix: { lat: 33.448, lon: -112.074 }, tucson: { lat: 32.22, lon: -110.97 } },
      outlines: [outlinesOf('UGC', 'nws-zones')],
    })
    expect(runtime.impact('phoenix').areas).toContain('UGC:AZZ543')
    expect([kinds('phoenix').length > 0, kinds('tucson')]).toEqual([true, []])
  })

  it("a reader in Taiwan gets Taiwan's warning in Chinese", async () => {
    const options = { locale: 'zh-Hant', rules: { all: {} } }
    const path = 'cwa/E-A0014-001/2025-07-30-kamchatka'
    const { toldBy } = await play(cwa, path, options, (no) => no === 1)
    expect(wordsOf(toldBy('all')[0])).toMatch(HAN)
    expect(wordsOf(toldBy('all')[0])).not.toMatch(/tsunami|warning|ongoing|until/i)
  })

  it('Wellington is not woken by 19 days of small and distant quakes', async () => {
    const { features } = JSON.parse(readCorpus('geonet/quake-2018-06.json'))
    const quakes = features.sort((a, b) => a.properties.time.localeCompare(b.properties.time))
    const { send, kinds } = await listenAt(geonet, {
      start: quakes[0].properties.time,
      places: { wellington: { lat: -41.287, lon: 174.776 } },
      rules: { near: { near: { lat: -41.287, lon: 174.776, km: 200 } } },
    })
    for (const quake of quakes) {
      await send('quake', { type: 'FeatureCollection', features: [quake] }, quake.properties.time)
    }
    expect([kinds('wellington'), kinds('near').length > 10]).toEqual([[], true])
  })
})
