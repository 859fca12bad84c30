import { expect, it } from 'vitest'
import { describeInBrowser, openPage } from '../support/browser.js'
import { until } from '../support/runtime.js'
import { at, expectTexts, openLive, quake, station, textsOf, warning } from './support.js'

const CALM = ['Nothing is ongoing']
const UNSURE = ['Cannot tell what is ongoing']
const LOST = ['No connection to the server.']

describeInBrowser('a page that may be wrong', () => {
  it('is not calm while a source is not heard, and lights its state', async () => {
    const lab = await station()
    const { page } = await openLive(lab.url)
    await expectTexts(page, '.verdict b', CALM)
    await page.getByRole('button', { name: 'lab: connected' }).click()
    await expectTexts(page, '.node[data-lit=true]', ['running', 'connected'])

    lab.feed.drop()
    await expectTexts(page, '.node[data-lit=true]', ['backoff'])
    await expectTexts(page, '.verdict b', UNSURE)
    await expectTexts(page, '[role=alert] b', ['The source lab is not being heard'])
    await until(async () => expect(await page.title()).toContain('Reports may be missing'))

    lab.runtime.restart('lab')
    await expectTexts(page, '.verdict b', CALM)
    await expectTexts(page, '[role=alert]', [])
  })

  it('is not calm with no source at all', async () => {
    const lab = await station()
    lab.runtime.remove('lab')
    const { page } = await openLive(lab.url)
    await expectTexts(page, '[role=alert] b', ['No source is running.'])
    await expectTexts(page, '.verdict b', UNSURE)
  })

  it('says that it is cut off, and then catches up without loading everything again', async () => {
    const lab = await station()
    const { page, requests } = await openLive(lab.url)
    lab.line.cut()
    await expectTexts(page, '[role=alert] b', LOST)
    await expectTexts(page, '.verdict b', UNSURE)
    expect(await page.getByRole('button', { name: 'lab: unknown' }).count()).toBe(1)

    await lab.send(warning('coast'))
    lab.line.mend()
    await expectTexts(page, '.ongoing .title b', ['Report coast'])
    await expectTexts(page, '[role=alert]', [])
    expect(requests.filter((url) => url.includes('v1/groups'))).toHaveLength(1)
  })

  it('drops what it knew when the server has started afresh', async () => {
    const [before, after] = [await station(), await station()]
    await before.send(warning('old'))
    await after.send(quake('new', 5))
    const { page } = await openLive(before.url)
    await expectTexts(page, '.title b', ['Report old'])
    before.line.cut()
    before.line.mend(after.server.url)
    await expectTexts(page, '.title b', ['Report new'])
    await expectTexts(page, '.verdict b', CALM)
  })

  it("notices a silent line, and lets warnings run out by the server's clock", async () => {
    const lab = await station()
    await lab.send(warning('timed', { invalidatedAt: at(90.9) }), warning('open'))
    const { page } = await openPage()
    await page.clock.install({ time: '2041-06-01' })
    await page.goto(lab.url)
    await page.waitForSelector('[data-link=live]')
    await expectTexts(page, '.remaining', ['1 hr 30 min left'])
    await expectTexts(page, '.unconfirmed', [])

    lab.line.hang()
    await page.clock.fastForward(30_000)
    await expectTexts(page, '[role=alert] b', LOST)
    expect(await textsOf(page, '.unconfirmed')).toHaveLength(2)

    await page.clock.fastForward(91 * 60_000)
    await expectTexts(page, '.ongoing .title b', ['Report open'])
    await expectTexts(page, '.recent .state', ['expired'])
  })

  it('asks for the token, and says when it is wrong', async () => {
    const token = 'a-token+of/some=length'
    const lab = await station({ token })
    await lab.send(quake('a', 5))
    const { page, requests } = await openPage(lab.url)
    await page.getByLabel('Token').fill('合言葉')
    expect(await textsOf(page, '.verdict')).toEqual([])
    await page.keyboard.press('Enter')
    await expectTexts(page, '[role=alert]', ['The server did not accept that token.'])
    await page.getByLabel('Token').fill(token)
    await page.keyboard.press('Enter')
    await expectTexts(page, '.title b', ['Report a'])
    expect(requests.join()).not.toContain('a-token')
  })

  it('takes the token out of the address, and keeps it over a reload', async () => {
    const token = 'a-token+of/some=length'
    const lab = await station({ token })
    const { page } = await openLive(`${lab.url}#token=${token}`)
    await until(() => expect(page.url()).not.toContain('token'))
    await page.reload()
    await expectTexts(page, '.verdict b', CALM)
  })
})
