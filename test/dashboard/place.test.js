import { expect, it } from 'vitest'
import { describeInBrowser, openPage } from '../support/browser.js'
import { until } from '../support/runtime.js'
import {
  at,
  earlyWarning,
  expectTexts,
  openLive,
  square,
  station,
  textsOf,
  warning,
} from './support.js'

const home = { lat: 38, lon: 141 }
const plain = square(140, 37, 142, 39)
const menuOf = (page) => page.getByRole('combobox', { name: 'My place' })

describeInBrowser('my place', () => {
  it('is quiet only while everything is heard, and shows what is in force there', async () => {
    const lab = await station({}, { places: { home } })
    await lab.send(warning('far', { geometry: square(0, 0, 1, 1) }))
    const { page } = await openLive(lab.url)
    await expectTexts(page, '.my-place .verdict span', [
      expect.stringMatching(/^All quiet here Listening since/),
    ])

    await lab.send(
      warning('near', { areas: [{ name: 'Bay', geometry: plain }], instruction: 'Run.' }),
    )
    await expectTexts(page, '.my-place :is(.verdict, .here > span > *):not(:empty)', [
      'Report near ',
      'Bay',
      'Run.',
    ])
    await lab.send(
      warning('near', { issuedAt: at(0), openEnded: false, lifted: true }),
      warning('vague'),
    )
    await expectTexts(page, '.my-place .verdict b', ['No warning is known for here'])
    lab.feed.drop()
    await expectTexts(page, '.my-place .verdict b', ['Cannot tell what holds here'])
  })

  it('can be a point on the map, which stays out of the address', async () => {
    const lab = await station()
    await lab.send(warning('near', { geometry: plain }))
    const { page } = await openLive(lab.url)
    await page.getByRole('button', { name: 'Pick on the map' }).click()
    await page.locator('canvas:focus').press('Enter')
    await page.reload()
    await expectTexts(page, '.here strong', ['Report near '])
    await expectTexts(page, '.my-place [value=point]', [
      expect.stringMatching(/^38(\.\d\d?)?, 141$/),
    ])
    expect(page.url()).not.toContain('141')
  })

  it('has a countdown and wave fronts of our own only where they are allowed', async () => {
    const lab = await station({}, { places: { home, own: { ...home, ownForecasts: true } } })
    await lab.send(earlyWarning('e', plain))
    const { page } = await openLive(lab.url, { reducedMotion: 'reduce' })
    await expectTexts(page, '.imminent > span > b', ['Forecast intensity 5- · Plain'])
    expect(await textsOf(page, '.countdown, .waves')).toEqual([])

    await menuOf(page).selectOption('own')
    await expectTexts(page, '.countdown b', [expect.stringMatching(/^[1-4]?\d s$/)])
    await expectTexts(page, '.waves', ['P and S waves: our estimate'])
    const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL())
    const seen = new Set()
    await until(async () => expect(seen.add(await picture()).size).toBeGreaterThan(3))
  })

  it('is spoken of only once sound is on, and with a voice of the device itself', async () => {
    const lab = await station({}, { places: { home } })
    const { page } = await openPage()
    // Chromium has no voices without a desktop, so these stand in for them.
    await page.addInitScript(() => {
      window.spoken = []
      window.SpeechSynthesisUtterance = function (text) {
        this.text = text
      }
      speechSynthesis.getVoices = () => [
        { name: 'remote', lang: 'en-US', localService: false, default: true },
        { name: 'local', lang: 'en-GB', localService: true },
      ]
      speechSynthesis.speak = (utterance) => {
        window.spoken.push(`${utterance.voice.name}: ${utterance.text}`)
        utterance.onend()
      }
    })
    const spoken = () => page.evaluate(() => window.spoken)
    await page.goto(lab.url)
    await page.waitForSelector('.my-place .verdict')
    await lab.send(warning('near', { areas: [{ name: 'Bay', geometry: plain }] }))
    await expectTexts(page, '[aria-live=assertive]', ['Report near. Bay.'])
    expect(await spoken()).toEqual([])

    await page.click('h1')
    await page.getByLabel('Sound').selectOption('For my place')
    await until(async () =>
      expect(await spoken()).toEqual(['local: Report near. Bay.', 'local: Sound is on.']),
    )
  })
})
