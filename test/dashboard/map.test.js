import { describe, expect, it } from 'vitest'
import { Camera } from '../../src/dashboard/map/camera.ts'
import { boundsOf, project, shapeOf } from '../../src/dashboard/map/plane.ts'
import { describeInBrowser } from '../support/browser.js'
import { until } from '../support/runtime.js'
import { expectTexts, openLive, quake, station, warning } from './support.js'

const square = (west, south, east, north) => ({
  type: 'Polygon',
  coordinates: [
    [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ],
  ],
})

/** The box round the pixels that have exactly the colour of a heavy warning. */
const heavyBox = (page) =>
  page.locator('canvas').evaluate((canvas) => {
    const { width, height } = canvas
    const { data } = canvas.getContext('2d').getImageData(0, 0, width, height)
    const colour = getComputedStyle(canvas).getPropertyValue('--heavy')
    const [xs, ys] = [[], []]
    for (let i = 0; i < width * height; i++) {
      const rgb = (data[4 * i] << 16) | (data[4 * i + 1] << 8) | data[4 * i + 2]
      if (rgb !== parseInt(colour.slice(1), 16)) continue
      xs.push(i % width)
      ys.push(Math.floor(i / width))
    }
    const [left, top] = [Math.min(...xs), Math.min(...ys)]
    return xs.length > 0 && { left, top, width: Math.max(...xs) - left }
  })

describe('the plane', () => {
  it('keeps an area that crosses the date line in one piece', () => {
    const [left, , right] = boundsOf(shapeOf([square(175, -20, -175, -10)]).polygons.flat(2))
    expect((right - left) * 360).toBeCloseTo(10)
  })

  it('keeps what is under the pointer in place while zooming', () => {
    const camera = new Camera()
    camera.resize(800, 400)
    const tokyo = project([139.7, 35.7])
    const before = camera.toScreen(tokyo)
    camera.zoom(8, before)
    expect(camera.scale).toBe(6_400)
    expect(camera.toScreen(tokyo)).toEqual(before.map((value) => expect.closeTo(value)))
  })
})

describeInBrowser('the map', () => {
  it('pans by dragging and zooms by the wheel', async () => {
    const lab = await station()
    await lab.send(warning('coast', { geometry: square(130, 0, 170, 30) }))
    const { page } = await openLive(lab.url)
    const first = await until(async () => {
      const box = await heavyBox(page)
      expect(box).toBeTruthy()
      return box
    })
    await page.mouse.move(700, 500)
    await page.mouse.down()
    await page.mouse.move(600, 500)
    await page.mouse.up()
    await until(async () => expect((await heavyBox(page)).left).toBe(first.left - 100))
    await page.mouse.wheel(0, -500)
    await until(async () => expect((await heavyBox(page)).width).toBeGreaterThan(first.width))
  })

  it('keeps what is ongoing on it, whatever is selected or filtered', async () => {
    const lab = await station()
    await lab.send(
      warning('coast', { geometry: square(-73, 40, -71, 42) }),
      warning('nowhere'),
      quake('chile', 6, { lat: -33, lon: -72 }),
    )
    const { page } = await openLive(`${lab.url}#hazard=earthquake`)
    await page.click('.recent .group')
    await expectTexts(page, '.panel .place', ['Near chile'])
    await expectTexts(page, '.unplaced button', ['Report nowhere'])
    // The coast is due north and far out of view, so an arrow at the top points to it.
    await until(async () => expect((await heavyBox(page)).top).toBeLessThan(16))
    const { x, y, width } = await page.locator('canvas').boundingBox()
    await page.mouse.click(x + width / 2, y + 16)
    await expectTexts(page, '.panel .title b', ['Report coast'])
  })
})
