import { expect, it } from 'vitest'
import { cap } from '../../extensions/index.ts'
import { capAlert, capInfo } from '../support/cap.js'
import { listenAt } from './support.js'

const places = { home: { lat: 10.2, lon: 20.8 } }

it('a notification at a place says what has happened, what to do, and where to read more', async () => {
  const { send, toldBy } = await listenAt(cap, { places })
  const parts = {
    headline: 'Tap water is contaminated',
    instruction: 'Boil all water before use.',
    web: 'https://example.org/notice',
  }
  await send('', capAlert('a', { info: capInfo({ event: 'Hazard notice', ...parts }) }))
  const [{ title, text }] = toldBy('home')
  for (const part of Object.values(parts)) expect(`${title}\n${text}`).toContain(part)
})

it('a notification at a place shows no end that the issuer did not give', async () => {
  const { send, toldBy } = await listenAt(cap, { places, source: { lifetimeHours: 5 } })
  await send('', capAlert('a', { info: capInfo({ expires: undefined }) }))
  expect(toldBy('home')[0].text).not.toContain('05:00')
})
