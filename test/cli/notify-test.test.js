import { expect, it } from 'vitest'
import { folder, tremorline } from '../support/cli.js'
import { serve } from '../support/servers.js'

const notifyTest = (config) =>
  tremorline(['notify-test'], { cwd: folder({ 'tremorline.yaml': config }) })

it('notify-test sends a labelled drill through each rule, and says which failed', async () => {
  const server = await serve(({ url }) => ({ status: url === '/gone' ? 404 : 200 }))
  const { url } = server
  const near = { lat: 35, lon: 139, km: 5 }
  const notify = [
    {
      name: 'big',
      when: { minMagnitude: 8, minSeverity: 1, near, source: 'jma' },
      webhook: { url },
    },
    { name: 'home', when: { hazard: 'tsunami', inside: { lat: 0, lon: 180 } }, slack: { url } },
    { name: 'deaf', when: { deafForMs: 60_000, source: 'usg' }, discord: { url: `${url}/` } },
    { name: 'old', webhook: { url: `${url}/gone` } },
  ]
  const { status, stdout, stderr } = await notifyTest({ notify })
  expect([status, stdout.match(/^\w+(?=: the drill was delivered)/gm)]).toEqual([
    1,
    ['big', 'home', 'deaf'],
  ])
  expect(stderr).toMatch(/did you mean "usgs".*\nold: .* answered 404/)
  expect(server.requests.map(({ body }) => body.includes('DRILL'))).toEqual(Array(4).fill(true))
  const onSilence = server.requests.find(({ body }) => 'content' in JSON.parse(body))
  expect(onSilence.body).toMatch(/^[^\n]*Test of notifications/)
  expect(onSilence.body).not.toContain('M6')
})

it("notify-test rehearses a whole story at a rule's place, whatever its conditions", async () => {
  const server = await serve(() => '')
  const conditions = {
    plain: { at: 'home' },
    grave: { at: 'home', matter: 'tornado', minLevel: 'warning', minSeverity: 1 },
    coast: { area: ['jma.coast:312'], hazard: 'tsunami', minMagnitude: 7 },
    quakes: { at: 'home', hazard: 'earthquake', minIntensity: { mmi: 7 } },
  }
  const { status, stdout } = await notifyTest({
    places: { home: { lat: 34.05, lon: -118.24 } },
    notify: Object.entries(conditions).map(([name, when]) => ({
      name,
      when,
      webhook: { url: `${server.url}/${name}` },
    })),
  })
  const sent = (name) =>
    server.requests.filter(({ url }) => url === `/${name}`).map(({ body }) => JSON.parse(body).data)
  expect(Object.keys(conditions).map((name) => sent(name).map(({ kind }) => kind))).toEqual([
    ...Array(3).fill(['new', 'escalated', 'lifted']),
    ['new', 'escalated', 'retracted'],
  ])
  expect(server.requests.every(({ body }) => JSON.parse(body).data.title.includes('DRILL'))).toBe(
    true,
  )
  expect(stdout).toContain('plain: the drill was delivered by webhook: warning, raising, lifting')
  expect(status).toBe(0)
})
