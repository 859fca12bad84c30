import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { checkExtension, Trial } from 'tremorline/testing'
import extension from './index.js'

const samples = readFileSync(new URL('samples.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')

await test('warns of a flood until the river falls, whatever the network does', async (t) => {
  const { sequences, transitions, skipped } = await checkExtension(extension, {
    samples,
    expected: [
      { inForce: [], notified: [] },
      { units: 1, inForce: [{ area: 'Old Bridge', level: 'warning' }], notified: ['new'] },
      { units: 1, inForce: [], notified: ['lifted'] },
    ],
  })
  assert.deepEqual(skipped, [])
  t.diagnostic(`${sequences} sequences took ${transitions.length} transitions`)
})

await test('takes the flood level from its options', async (t) => {
  const trial = await Trial.start(extension, { options: { floodMetres: 1 } })
  t.after(() => trial.close())
  await trial.command('start')
  await trial.until(() => trial.feed.isAsked)
  trial.feed.send('{"station":"Weir","time":"2030-01-01T00:00:00Z","metres":1.5}')
  await trial.until(() => trial.reports.length > 0)
  assert.equal(trial.reports[0]?.level, 'warning')
})
