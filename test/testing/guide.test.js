import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import gauge from '../../docs/examples/gauge/index.js'
import { checkExtension } from '../../src/testing/index.ts'

it('catches the mistake that the guide suggests making', async () => {
  const file = new URL('../../docs/examples/gauge/samples.jsonl', import.meta.url)
  const samples = readFileSync(file, 'utf8').trim().split('\n')
  const generate = (event, context) =>
    Object.assign(gauge.extension.generate(event, context), {
      unitKeys: [{ type: 'gauge', id: event.time }],
    })
  await expect(checkExtension({ ...gauge.extension, generate }, { samples })).rejects.toThrow(
    'its revisions never join',
  )
})
