import { expect, it } from 'vitest'
import { describeInBrowser, openPage } from '../support/browser.js'
import { start } from '../support/cli.js'
import { until } from '../support/runtime.js'
import { expectTexts, textsOf } from './support.js'

describeInBrowser('the demo', () => {
  it('shows the drill from the first report to the lifting', async () => {
    const { page, requests, errors } = await openPage()
    // Scenes pass quickly, so the page itself notes all that it has ever pinned or warned of.
    await page.addInitScript(() => {
      window.seen = new Set()
      new MutationObserver(() => {
        for (const { textContent } of document.querySelectorAll(
          '.ongoing .title b, [role=alert] b, .here strong, [aria-live=assertive]',
        ))
          window.seen.add(textContent)
      }).observe(document, { subtree: true, childList: true, characterData: true })
    })
    const url = await start(['demo', '--speed', '4', '--stay']).url()
    await page.goto(url)

    const lifted = page.locator('.recent .group', { hasText: 'lifted' })
    await lifted.click({ timeout: 45_000 })
    expect(await page.evaluate(() => [...window.seen])).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/early warning/i),
        expect.stringMatching(/tsunami warning/i),
        expect.stringMatching(/^DRILLTsunami warning/),
        expect.stringMatching(/^This is a drill\. /),
        'The source emsc is not being heard',
      ]),
    )
    await expectTexts(page, '.verdict b', ['No warning is in force here', 'Nothing is ongoing'])
    await expectTexts(page, '.banner', [expect.stringContaining('None of it is happening')])
    expect(await textsOf(page, '.card .not-real')).toEqual(
      (await textsOf(page, '.card')).map(() => 'DRILL'),
    )

    await page.locator('.invalidated summary', { hasText: /tsunami warning/i }).click()
    await expectTexts(page, '.why .line', [expect.stringContaining('lifted')])

    const english = await textsOf(page, '.group .title')
    await page.getByLabel('Language').selectOption('ja')
    await until(async () => expect((await textsOf(page, '.group .title')).join()).toContain('津波'))
    expect(english.join()).not.toContain('津波')
    expect(requests.filter((each) => !each.startsWith(url))).toEqual([])
    expect(errors).toEqual([])
  })
})
