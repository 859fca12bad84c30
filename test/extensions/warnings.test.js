import { expect, it } from 'vitest'
import { geonet, reports, usgs } from '../../extensions/index.ts'
import { checkExtension } from '../../src/testing/index.ts'
import { report, usgsFeature, usgsFeed } from '../support/feeds.js'
import { geonetList, geonetVolcano } from '../support/geonet.js'
import { replay } from '../support/replay.js'

it('a severity out of range is clamped, and the report is still taken', async () => {
  const property = { type: 'level', label: 'Level', value: 9, text: '9', severity: 4 }
  const sent = report('a', { properties: [property], areas: [{ name: 'Bay', severity: -1 }] })
  const { reports: taken, errors } = await replay([[reports(), sent]])
  expect(errors).toEqual([])
  expect(taken).toMatchObject([{ properties: [{ severity: 1.25 }], areas: [{ severity: 0 }] }])
})

it('a reader in Taiwan gets traditional characters', async () => {
  const { reports: taken } = await replay([[usgs(), usgsFeed(usgsFeature('a'))]], {
    locale: 'zh-TW',
  })
  expect([taken[0].locale, taken[0].properties[0].label]).toEqual(['zh-Hant', '規模'])
})

it('a volcano in New Zealand is notified at each rise, and once when it is quiet again', async () => {
  const steps = [
    [3, 'warning', ['new']],
    [2, 'advisory', []],
    [3, 'warning', ['escalated']],
    [0, undefined, ['lifted']],
  ]
  const withoutFeed = { ...geonet.extension, worker: () => ({ run: ({ sleep }) => sleep(1000) }) }
  const checking = checkExtension(withoutFeed, {
    samples: steps.map(([level]) => geonetList(geonetVolcano('sample', level))),
    expected: steps.map(([, level, notified]) => ({ inForce: level ? [{ level }] : [], notified })),
  })
  await expect(checking).resolves.toMatchObject({ reports: 4 })
})
