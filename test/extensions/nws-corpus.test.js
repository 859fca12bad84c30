import { expect, it } from 'vitest'
import { nws } from '../../extensions/index.ts'
import { coverageOf } from '../../machines/area.ts'
import { describeCorpus, replayCorpus } from '../support/corpus.js'

const read = (path, at) => replayCorpus([[nws(), `nws/${path}`]], { at })

/** The zones in force at a time, as matter and code. */
async function inForce(path, at) {
  const { reports, errors } = await read(path, at)
  expect(errors).toEqual([])
  const live = reports.flatMap(coverageOf).filter(({ state }) => state === 'ongoing')
  return live.map(({ matter, areaId }) => `${matter} ${areaId}`)
}

describeCorpus('nws on captured answers', () => {
  it('lifts the Wakefield warning in two steps', async () => {
    const at = (time) =>
      inForce('chains/2022-03-24-wakefield-cancelled-in-two-steps', `2022-03-24T${time}:00Z`)
    const [all, rest] = [await at('12:42'), await at('12:50')]
    expect(all).toHaveLength(4)
    expect(rest).toEqual(all.filter((zone) => zone !== 'tornado UGC:VAC183'))
    expect(await at('12:55')).toEqual([])
  })

  it('lets the Kansas City warning run out as one event, with no all-clear', async () => {
    const path = 'chains/2022-03-30-kansas-city-expired'
    expect(await inForce(path, '2022-03-30T03:14:30Z')).toHaveLength(3)
    const { groups, reports } = await read(path, '2022-03-30T03:16:00Z')
    expect(groups).toMatchObject([{ ongoing: false }])
    expect(reports.filter(({ lifted }) => lifted)).toEqual([])
  })

  it('follows the four events over one point', async () => {
    const path = '2025-11-25-point-history.json'
    const { groups, reports } = await read(path)
    expect([reports.length, groups.length]).toEqual([11, 4])
    expect(await inForce(path, '2025-11-25T22:30:00Z')).toContain('tornado UGC:ALC129')
    expect(await inForce(path, '2025-11-25T22:55:00Z')).not.toContain('tornado UGC:ALC129')
    expect(await inForce(path, '2025-11-22T12:10:00Z')).toContain('fog UGC:ALZ052')
    expect(await inForce(path, '2025-11-22T13:17:00Z')).not.toContain('fog UGC:ALZ052')
  })

  it('finds 38 events in a week of tornadoes', async () => {
    const { groups, reports, errors } = await read('2022-03-tornado-week.json')
    expect([errors, reports.length, groups.length]).toEqual([[], 160, 38])
    expect(reports.filter(({ lifted }) => lifted)).toHaveLength(46)
  })

  it('reads the whole nation', async () => {
    const { reports, errors } = await read(
      '2025-12-15-nationwide-active.json',
      '2025-12-15T21:53:46Z',
    )
    const count = (holds) => reports.filter(holds).length
    expect([errors, reports.length]).toEqual([[], 529])
    expect([count(({ state }) => state === 'ongoing'), count(({ geometry }) => geometry)]).toEqual([
      526, 19,
    ])
  })

  it.each([
    ['2024-07-18-point-active.json', 'heat', '2024-07-21T03:00:00.000Z'],
    ['2024-07-18-point-active.json', 'air-quality', '2024-07-20T04:00:00.000Z'],
    ['2019-12-20-zone-old-ids.json', 'flood', '2019-12-22T18:00:00.000Z'],
  ])('holds the alert of %s on %s until %s', async (path, matter, invalidatedAt) => {
    const { reports } = await read(path)
    expect(reports.filter((report) => report.matter === matter)).toMatchObject([{ invalidatedAt }])
  })
})
