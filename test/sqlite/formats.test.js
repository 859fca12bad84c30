/** The files in fixtures/ were written by released formats, and are never made anew. */
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { lifting, quake, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'

it('opens a store of format 1 whole, and goes on from it', async () => {
  const data = folder()
  cpSync(new URL('fixtures/format-1.db', import.meta.url), join(data, 'tremorline.db'))
  const lab = steered()
  const told = []
  const { runtime, added, errors } = await run([lab.source], {
    start: '2030-01-09T00:00:00Z',
    store: sqliteStore(data),
    notify: [{ name: 'all', callback: ({ id, kind }) => told.push(`${kind} ${id}`) }],
  })

  const [pinned, merged] = runtime.snapshot().groups
  expect([pinned.id, pinned.ongoing]).toEqual(['g2bcd2b6a279affe87757d3dd', true])
  expect([merged.id, merged.aliases]).toEqual([
    'g06480b3737a86d2538b08d99',
    ['g2dc3cecd0c998955b647b073'],
  ])
  expect(Object.values(runtime.group(pinned.id).events)).toEqual([warning('w')])
  const { reports } = await runtime.history()
  expect(reports.map(({ title, state }) => `${title} ${state}`).sort()).toEqual([
    'Report a current',
    'Report b covered',
    'Report b current',
    'Report old current',
    'Report w ongoing',
  ])
  expect((await lab.current()).checkpoint.get('cursor')).toEqual({ page: 3 })

  await lab.send([quake('old', 5, { issuedAt: '2030-01-01T00:00:00Z' }), warning('w')])
  await lab.send(lifting('w', 2))
  await until(() =>
    expect(told).toEqual(['new msg_d7adf0606f456e7bec4a1c73', expect.stringMatching(/^lifted/)]),
  )
  expect([added().map(({ lifted }) => lifted), errors]).toEqual([[true], []])
})
