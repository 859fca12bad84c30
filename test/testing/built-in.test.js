import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import * as extensions from '../../extensions/index.ts'
import { checkExtension } from '../../src/testing/index.ts'
import { runs } from '../machines/support/stories.js'
import { capAtom, capEntry } from '../support/cap.js'
import { jmaFeed } from '../support/jma.js'

function samplesOf(name) {
  const folder = new URL(`../fixtures/${name}/`, import.meta.url)
  return readdirSync(folder)
    .sort()
    .map((file) => readFileSync(new URL(file, folder)))
}

const indexes = {
  cap: (links) =>
    capAtom(...links.map((link, n) => capEntry(link, `2030-01-01T00:0${n}:00Z`)).reverse()),
  jma: (links) => jmaFeed(links.map((link, n) => [link, String(samplesOf('jma')[n])])),
}

const EXPECTED = {
  bmkg: [
    undefined,
    undefined,
    { inForce: [{ matter: 'tsunami' }] },
    { inForce: [], notified: ['lifted'] },
  ],
  geonet: [
    { units: 1 },
    undefined,
    {
      inForce: [{ area: 'Mount Sample', matter: 'volcano', level: 'advisory' }],
      notified: ['new'],
    },
    { inForce: [], notified: ['lifted'] },
  ],
  usgs: [{ notified: ['new'] }, { units: 1 }],
}

describe('the built-in sources', () => {
  it.each(Object.entries(extensions))('%s keeps the contract', async (name, extension) => {
    const result = await checkExtension(extension, {
      samples: samplesOf(name),
      index: indexes[name],
      expected: EXPECTED[name],
      runs: runs(5).numRuns,
    })
    expect(result.skipped).toEqual([])
    expect(result.sequences).toBeGreaterThan(25 + runs(5).numRuns)
    expect(result.transitions).toEqual(
      expect.arrayContaining([
        'connected -silence-> disconnected',
        'disconnected -otherFailure-> faulted',
      ]),
    )
    expect(result.transitions.includes('connected -networkError-> disconnected')).toBe(
      name in indexes,
    )
  })

  it('reports keeps it on a socket too', async () => {
    const options = { samples: samplesOf('reports'), runs: runs(5).numRuns, transport: 'webSocket' }
    expect((await checkExtension(extensions.reports, options)).transitions).toHaveLength(21)
  })
})
