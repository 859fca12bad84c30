/**
 * Measures the dashboard's frames in Chromium, with the Noto quake, the Bungo early warning, the
 * NWS's nationwide alerts and a week of the USGS all loaded. Run `npm run build` first.
 */
import { cpus, loadavg } from 'node:os'
import { chromium } from 'playwright-core'
import { serveBusyMoment } from './busy-server.js'
import { median, quantile } from './tools.js'

const FRAMES = 240

const SCREENS = {
  desktop: { viewport: { width: 1400, height: 850 } },
  phone: { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, hasTouch: true },
}

/** With `ownForecasts`, the wave fronts move in every frame. */
const places = {
  japan: { lat: 34.39, lon: 132.46, ownForecasts: true },
  usa: { lat: 47.61, lon: -122.33, ownForecasts: true },
}

/** Each view is a place, and how often to zoom out from it. */
const VIEWS = { Japan: ['japan', 1], USA: ['usa', 3], world: ['usa', 10] }

/** Runs in the page. Gives the time from each frame to the next, while a gesture goes on. */
async function timeFrames([gesture, count]) {
  const canvas = document.querySelector('canvas')
  const { left, top, width, height } = canvas.getBoundingClientRect()
  const send = (Type, name, x, more) =>
    canvas.dispatchEvent(
      new Type(name, {
        clientX: left + width / 2 + x,
        clientY: top + height / 2,
        pointerId: 1,
        ...more,
      }),
    )
  if (gesture === 'drag') send(PointerEvent, 'pointerdown', 0)
  const times = []
  for (let frame = 0; frame <= count; frame++) {
    await new Promise(requestAnimationFrame)
    times.push(performance.now())
    const phase = (4 * Math.PI * frame) / count
    if (gesture === 'zoom') send(WheelEvent, 'wheel', 0, { deltaY: -12 * Math.sin(phase) })
    else send(PointerEvent, 'pointermove', 0.4 * width * Math.sin(phase))
  }
  send(PointerEvent, 'pointercancel', 0)
  return times.slice(1).map((time, index) => time - times[index])
}

const server = await serveBusyMoment({ places })
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  args: ['--disable-background-networking', '--disable-component-update'],
})
const rows = []
const all = []
const errors = []
try {
  for (const [screen, options] of Object.entries(SCREENS)) {
    for (const [view, [place, zooms]] of Object.entries(VIEWS)) {
      const page = await browser.newPage(options)
      // A gesture that fails would leave the map still, and its frames quick.
      page.on('pageerror', (error) => errors.push(error))
      await page.goto(`${server.url}#place=${place}`)
      await page.waitForSelector('.my-place :is(.here, .verdict)', { timeout: 120_000 })
      await page.focus('canvas')
      for (let step = 0; step < 2 * zooms; step++) await page.keyboard.press('-')
      // The tiles and outlines of the view arrive meanwhile.
      await page.waitForTimeout(3_000)
      for (const gesture of ['hover', 'drag', 'zoom']) {
        const times = await page.evaluate(timeFrames, [gesture, FRAMES])
        const [p50, p95, max] = [median(times), quantile(times, 0.95), Math.max(...times)]
        const rounded = Object.entries({ p50, p95, max }).map(([k, ms]) => [k, +ms.toFixed(1)])
        rows.push({ screen, view, gesture, ...Object.fromEntries(rounded) })
        all.push(...times)
      }
      await page.close()
    }
  }
  if (errors.length > 0) throw errors[0]
  console.table(rows)
  console.log(
    `${server.runtime.snapshot().groups.length} groups; median frame ${median(all).toFixed(1)} ms, ` +
      `95th percentile ${quantile(all, 0.95).toFixed(1)} ms; Chromium ${browser.version()}, ` +
      `${cpus().length} cores of ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`,
  )
} finally {
  await browser.close()
  await server.close()
}
