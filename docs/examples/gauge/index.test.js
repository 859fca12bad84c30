import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { checkExtension, Trial } from 'tremorline/testing'
import extension from './index.js'

const samples = readFileSync(new URL('samples.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')

await test('keeps the contract', async (t) => {
  const { sequences, transitions } = await checkExtension(extension, { samples })
  t.diagnostic(`${sequences} sequences took ${transitions.length} transitions`)
})

await test('pins a flood until the river falls', async (t) => {
  const trial = await Trial.start(extension)
  t.after(() => trial.close())
  await trial.command('start')
  const pinned = []
  for (const sample of samples) {
    await trial.advanceUntil(() => trial.feed.isAsked)
    trial.feed.send(sample)
    await trial.settle()
    pinned.push(trial.runtime.snapshot().groups[0].ongoing)
  }
  assert.deepEqual(pinned, [false, true, false])
})
