import { describe, expect, it } from 'vitest'
import { destination, distanceKm } from '../../machines/geo.ts'
import { travelSeconds } from '../../machines/shaking/index.ts'
import { Camera } from '../../src/dashboard/map/camera.ts'
import { boundsOf, project, shapeOf, unproject } from '../../src/dashboard/map/plane.ts'
import { frontKm } from '../../src/dashboard/map/waves.ts'
import { describeInBrowser } from '../support/browser.js'
import { until } from '../support/runtime.js'
import {
  at,
  expectTexts,
  openLive,
  outlinesOf,
  quake,
  square,
  station,
  warning,
  zoned,
} from './support.js'

/** The box round the pixels that are about as red as a heavy warning's lines. */
const heavyBox = (page) =>
  page.locator('canvas').evaluate((canvas) => {
    const { width, height } = canvas
    const { data } = canvas.getContext('2d').getImageData(0, 0, width, height)
    const [xs, ys] = [[], []]
    for (let i = 0; i < width * height; i++) {
      const [red, green, blue] = data.subarray(4 * i, 4 * i + 3)
      if (red - green < 80 || Math.abs(green - blue) > 25) continue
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

  it('finds the place of a point, in any repeat of the world', () => {
    const [x, y] = project([139.7, 35.7])
    expect(unproject([x - 2, y])).toEqual({ lat: expect.closeTo(35.7), lon: expect.closeTo(139.7) })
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

describe('wave fronts', () => {
  const hypocenter = { time: at(0), lat: 51, lon: 179.5, depthKm: 40 }
  const frontAfter = (phase, seconds) =>
    frontKm(phase, hypocenter, Date.parse(at(0)) + seconds * 1e3)

  it('reach a place just when the countdown for it ends', () => {
    for (const phase of ['P', 'S']) {
      expect(frontAfter(phase, travelSeconds(phase, 40, 250))).toBeCloseTo(250, 1)
    }
    expect(distanceKm(hypocenter, destination(hypocenter, 80, 250))).toBeCloseTo(250)
  })

  it('are not drawn before they surface, or once they are far away', () => {
    expect([frontAfter('S', 5), frontAfter('S', 400)]).toEqual([undefined, undefined])
  })
})

describeInBrowser('the map', () => {
  it('pans by dragging and zooms by the wheel', async () => {
    const lab = await station()
    await lab.send(warning('coast', { geometry: square(130, 0, 170, 30) }))
    const { page } = await openLive(lab.url)
    await page.getByLabel('Show the whole world').click()
    const first = await until(async () => {
      const box = await heavyBox(page)
      expect(box.width).toBeLessThan(150)
      return box
    })
    await page.mouse.move(700, 500)
    await page.mouse.down()
    await page.mouse.move(600, 500)
    await page.mouse.up()
    await until(async () => expect((await heavyBox(page)).left).toBeCloseTo(first.left - 100, -0.5))
    await page.mouse.wheel(0, -500)
    await until(async () => expect((await heavyBox(page)).width).toBeGreaterThan(first.width))
  })

  it('points off the screen only to what concerns the viewer', async () => {
    const places = { coast: { lat: 41, lon: -72 }, inland: { lat: 41, lon: -100 } }
    const lab = await station({}, { places })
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
    await page.getByRole('combobox', { name: 'My place' }).selectOption('inland')
    await until(async () => expect(await heavyBox(page)).toBe(false))

    await page.getByRole('combobox', { name: 'My place' }).selectOption('coast')
    await until(async () => expect((await heavyBox(page)).top).toBeLessThan(16))
    const { x, y, width } = await page.locator('canvas').boundingBox()
    await page.mouse.click(x + width / 2, y + 16)
    await expectTexts(page, '.panel .title b', ['Report coast'])
  })

  it('draws coded areas, names them on a tap, and takes away one that is lifted', async () => {
    const outlines = outlinesOf({ bay: square(140, 36, 142, 38), cape: square(140, 30, 142, 31) })
    const lab = await station({}, { outlines })
    const height = { type: 'height', label: 'Height', value: 3, text: '3 m' }
    const bay = { name: 'Bay', codes: ['lab:bay'], properties: [height] }
    const cape = { name: 'Cape', codes: ['lab:cape'], severity: 0.5 }
    await lab.send(zoned('w', [bay, cape]))
    const { page } = await openLive(lab.url, { hasTouch: true })
    await until(async () => expect((await heavyBox(page)).width).toBeGreaterThan(200))
    const { width, height: tall } = await page.locator('canvas').boundingBox()
    await page.tap('canvas', { position: { x: width / 2, y: tall / 2 + 60 } })
    await expectTexts(page, '.tip p', [' BayReport w · Height 3 m'])

    await lab.send(zoned('w', [{ ...bay, ended: 'lifted' }], { issuedAt: at(0) }))
    await until(async () => expect(await heavyBox(page)).toBe(false))
    await expectTexts(page, '.ongoing .place', ['Cape'])
  })
})
