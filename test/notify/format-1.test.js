import { describe, expect, it } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { Notifier } from '../../src/notify/notifier.ts'
import { Records } from '../../src/store/records.ts'
import { openLedger, START } from '../machines/support/reports.js'
import { quake } from '../support/feeds.js'
import { flood } from './support/listen.js'

const WARNED = {
  count: 1,
  warningStep: 3,
  units: ['ur0'],
  warnings: [{ hazard: 'weather', unit: 'ur0', inForce: true }],
}

/** Starts a notifier on reports that are held, and on what format 1 says of the first one's unit. */
async function takeOver(old, reports, options) {
  const { ledger } = openLedger()
  let count = 0
  const add = (report) =>
    ledger.add({ report, source: 'lab', fingerprint: `r${count++}`, receivedAt: START }, {})
  reports.forEach(add)
  const records = new Records().space('notify')
  records.set('since all', START)
  records.set('told all ur0', old)
  const told = []
  const notifier = new Notifier([{ name: 'all', callback: ({ kind }) => told.push(kind) }], {
    environment: { clock: new ManualClock(START), deadlines: {}, random: () => 0 },
    locale: 'en',
    ledger,
    onError: (error) => told.push(error),
    ...options,
  })
  notifier.run(records, new AbortController().signal)
  const tell = async (report) => {
    if (report) notifier.note(add(report))
    await notifier.emptied()
    return told.splice(0).join()
  }
  return { atStart: await tell(), tell, records }
}

describe('what was told under format 1', () => {
  const advisory = flood(1, { A: 'advisory', B: 'advisory' })

  it('is not told again, while a new area and the lifting are', async () => {
    const { atStart, tell, records } = await takeOver(WARNED, [advisory])
    const grown = flood(2, { A: 'advisory', C: 'advisory' })
    expect([atStart, await tell(grown), await tell(flood(3, { A: 'lifted' }))]).toEqual([
      '',
      'escalated',
      'lifted',
    ])
    expect(records.get('told all ur0')).toBeUndefined()
  })

  it.each([
    ['raising', { A: 'warning' }, 'escalated'],
    ['lifting', { A: 'lifted' }, 'lifted'],
  ])('does not hide a %s that came while nobody was notifying', async (_, areas, kind) => {
    expect((await takeOver(WARNED, [advisory, flood(2, areas)])).atStart).toBe(kind)
  })

  it.each([
    [{ count: 1, magnitude: 6, units: ['ur0'] }, 'escalated'],
    [{ count: 0, magnitude: 6, units: [] }, 'new'],
  ])('of a quake, %j, is what a rise is measured from', async (old, kind) => {
    const { atStart, tell } = await takeOver({ ...old, warnings: [] }, [quake('a', 6)])
    const revisions = [
      await tell(quake('a', 6.2, { serial: 2 })),
      await tell(quake('a', 7, { serial: 3 })),
    ]
    expect([atStart, ...revisions]).toEqual(['', '', kind])
  })

  it('is kept up in a cluster, for a node that has yet to be upgraded', async () => {
    const { tell, records } = await takeOver(WARNED, [advisory], { inCluster: true })
    await tell(flood(2, { A: 'warning' }))
    expect(records.get('told all ur0')).toMatchObject({ count: 2, warnings: WARNED.warnings })
    await tell(flood(3, { A: 'lifted' }))
    expect(records.get('told all ur0')).toMatchObject({ count: 3, warnings: [] })
  })
})
