import { expect, it } from 'vitest'
import { entriesOf, linksOf } from '../../extensions/cap/feed.ts'
import { cap, fdsn } from '../../extensions/index.ts'
import { readXml } from '../../extensions/sdk/index.ts'
import { corpusFiles, describeCorpus, readCorpus, replayCorpus } from '../support/corpus.js'
import { orders } from '../support/orders.js'

const read = (paths, options) =>
  replayCorpus(
    paths.map((path) => [cap(), path]),
    options,
  )
const chain = (year) => corpusFiles('cap/tsunami').filter((file) => file.includes(`/${year}-`))

describeCorpus('cap on captured messages', () => {
  it('reads every file, with the same ids, keys and states in any locale', async () => {
    const outcomes = []
    for (const locale of ['en', 'ja', 'fr', 'zh-Hans']) {
      const { errors, reports } = await read(['cap'], { locale })
      expect(errors).toEqual([])
      outcomes.push(reports.map((each) => [each.id, each.unitKeys, each.state, each.invalidatedAt]))
    }
    expect(outcomes[0]).toHaveLength(24)
    expect(outcomes).toEqual(outcomes.map(() => outcomes[0]))
  })

  it('makes one unit of the 2025 chain, pinned at 20:30 and not at 21:10, in any order', async () => {
    expect(chain(2025)).toHaveLength(3)
    for (const order of orders(chain(2025))) {
      expect((await read(order, { at: '2025-09-18T20:30:00Z' })).groups).toMatchObject([
        { ongoing: true, units: [{}] },
      ])
      const after = await read(order, { at: '2025-09-18T21:10:00Z' })
      expect(after.groups).toMatchObject([{ ongoing: false, units: [{}] }])
      expect(after.standing).toMatchObject([{ lifted: true, revision: { serial: 3 } }])
      expect(after.standing[0].geometry).toBeUndefined()
    }
  })

  it("joins that chain to the ISC's quake", async () => {
    const { groups } = await replayCorpus([
      ...chain(2025).map((file) => [cap(), file]),
      [fdsn(), 'fdsn/text/isc-2025.txt'],
    ])
    expect(groups.filter((group) => group.units.length > 1)).toMatchObject([
      { summary: { magnitude: 7.86 } },
    ])
  })

  it('keeps an exercise apart from the warning that it copies, and sees a drill that calls itself actual', async () => {
    const { standing } = await read([
      ...chain(2012),
      'cap/tsunami/made-up-2012-exercise.xml',
      'cap/alerts/mowas-2025-cancel.xml',
    ])
    expect(
      standing.map((each) => `${each.hazard} ${each.status} ${each.predicate}`).sort(),
    ).toEqual([
      'geological drill has been cancelled',
      'tsunami drill undefined',
      'tsunami undefined has been lifted',
    ])
  })

  it.each([
    ['ntwc-2026.atom', 1, /PAAQCAP\.xml$/],
    ['nws-163-entries.atom', 163, /wwacapget/],
    ['usgs-2010.atom', 1, /\/cap\//],
    ['nyalert-2011.rss', 2, /GetCapAlert/],
  ])('finds the links of %s', (file, count, pattern) => {
    const links = linksOf(entriesOf(readXml(readCorpus(`cap/index/${file}`))))
    expect(links.filter((link) => pattern.test(link.url))).toHaveLength(count)
  })

  // prettier-ignore
  it.each([
    ['tsunami/2025-t2ssp5-1-advisory', 'PAAQ-1-t2ssp5 alert 0', '2025-09-18T19:07:03', '2025-09-18T21:37:03', 1, 'Tsunami Advisory', 0, ['2025-09-18T18:58:17', 53, 160.8, 10, 7.8]],
    ['tsunami/2025-t2ssp5-2-update', 'PAAQ-2-t2ssp5 update 1', '2025-09-18T20:08:47', '2025-09-18T22:38:47', 1, 'Tsunami Advisory', 0, ['2025-09-18T18:58:17', 53.1, 160.5, 10, 7.8]],
    ['tsunami/2025-t2ssp5-3-cancellation', 'PAAQ-3-t2ssp5 update 2', '2025-09-18T21:06:01', '2025-09-18T22:06:01', 1, 'Tsunami Cancellation', 1, ['2025-09-18T18:58:17', 53.1, 160.5, 10, 7.8]],
    ['tsunami/2012-mcl1uw-13-cancellation', 'PAAQ-13-mcl1uw update 12', '2012-10-28T11:44:34', '2012-10-28T14:44:34', 1, 'Tsunami', 31, ['2012-10-28T03:04:10', 52.9, -131.9, 19, 7.7]],
    ['tsunami/2026-ptwc-final-no-info', 'PHEB-2-26297000 update 1', '2026-10-24T03:30:54', undefined, 0, undefined, 0, undefined],
    ['alerts/canada-2012-update-en-fr', '2.49.0.1.124.6bddbc91.2012 update 2', '2012-05-02T23:21:04', '2012-05-03T00:20:00', 2, 'thunderstorm', 4, undefined],
    ['alerts/macao-2025-three-languages-no-expires', 'SMG-Weather_MS_2025_006_03 update 1', '2025-04-12T21:52:12', undefined, 3, '強烈季候風信號', 3, undefined],
    ['alerts/mowas-2025-cancel', 'mow.DE-HE-KS-SE106-20250313-106-001 cancel 1', '2025-03-13T09:50:25', '2025-03-13T15:50:25', 9, 'Gefahrendurchsage', 225, undefined],
  ])('has the right values for %s', async (file, message, sent, expires, blocks, event, shapes, quake) => {
    const iso = (time) => time && `${time}.000Z`
    const { identifier, msgType, references, infos } = [...cap.extension.decode(readCorpus(`cap/${file}.xml`), {})].find(Boolean)
    expect(`${identifier} ${msgType} ${references.length}`).toBe(message)
    expect([infos.length, infos[0]?.event, infos[0]?.expires]).toEqual([blocks, event, iso(expires)])
    expect(infos.flatMap((info) => info.zones).flatMap((zone) => zone.shapes)).toHaveLength(shapes)

    const { reports: [report] } = await read([`cap/${file}.xml`])
    expect([report.issuedAt, report.invalidatedAt]).toEqual([iso(sent), event === 'Tsunami Advisory' ? iso(expires) : undefined])
    expect(report.hypocenter && Object.values(report.hypocenter)).toEqual(quake && ['cap:ntwc', iso(quake[0]), ...quake.slice(1)])
  })
})
