import { chromium } from 'playwright-core'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { describeWith, findProgram } from './needs.js'

/** The headless shell is Chromium without its windows, and takes half the time. */
const executablePath = findProgram(
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
)

/** Without these Chromium calls on its maker's servers. */
const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
]

let browser

/** A suite in which `openPage` works. Its tests share one Chromium. */
export function describeInBrowser(name, suite) {
  describeWith('Chromium', executablePath)(name, () => {
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: QUIET })
    })
    afterAll(() => browser?.close())
    suite()
  })
}

/**
 * A page with a fresh profile for one test, at `url` if one is given. The options are those of
 * Playwright's `newContext`. `requests` has every URL that it asked for, and `errors` whatever it
 * threw or logged as an error. No host but 127.0.0.1 can be reached, though `page.route` can
 * stand in for one.
 */
export async function openPage(url, options = {}) {
  const context = await browser.newContext({ locale: 'en-US', ...options })
  onTestFinished(() => context.close())
  context.setDefaultTimeout(20_000)
  await context.route(
    ({ hostname }) => hostname !== '127.0.0.1',
    (route) => route.abort(),
  )
  const page = await context.newPage()
  const requests = []
  const errors = []
  page.on('request', (request) => requests.push(request.url()))
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  if (url) await page.goto(url)
  return { page, requests, errors }
}
