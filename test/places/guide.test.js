import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { OUTLINES } from '../../src/demo/geography.ts'
import { read } from '../docs/pages.js'
import { folder, start, tremorline } from '../support/cli.js'
import { p2pTsunami } from '../support/p2pquake.js'
import { until } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

const guide = read('docs/guide-home.md')
const blocks = (language) =>
  Array.from(
    guide.matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\\n\`\`\``, 'g')),
    ([, text]) => text,
  )
const withoutTimes = (text) => text.replace(/\w{3} \d+, \d\d:\d\d/g, 'TIME')

it('the guide to alerts for a home works as written, with the agencies on loopback', async () => {
  const [init, places, notifyTest, run] = blocks('sh').map((line) => line.split(' ').slice(2))
  const [areas, sample] = blocks('text')
  const phone = await serve(() => '')
  const pushes = () => phone.requests.map(({ body }) => JSON.parse(body))
  const cwd = folder(OUTLINES)

  await tremorline([...init, '--ntfy', `${phone.url}/topic`], { cwd })
  // With outlines of its own, the config downloads none from the agency.
  const outlines = Object.keys(OUTLINES).map((scheme) => ({ scheme, url: `./${scheme}` }))
  appendFileSync(join(cwd, 'tremorline.yaml'), `outlines: ${JSON.stringify(outlines)}\n`)
  expect((await tremorline(places, { cwd })).stdout).toContain(areas)

  expect((await tremorline(notifyTest, { cwd })).status).toBe(0)
  expect(pushes().map(({ title }) => title.includes('DRILL'))).toEqual(Array(4).fill(true))

  const inJapan = new Date(Date.now() + 9 * 3_600_000).toISOString()
  const warning = p2pTsunami(inJapan.slice(0, 19).replace('T', ' ').replaceAll('-', '/'))
  const agencies = await serveSocket(
    (socket) => socket.send(JSON.stringify(warning)),
    ({ url }) => (url.startsWith('/jma') ? '<feed xmlns="http://www.w3.org/2005/Atom"/>' : '[]'),
  )
  const moved = [`jma=${agencies.httpUrl}/jma`, `p2pquake=${agencies.url}/ws`]
  start([...run, ...moved, '--config', 'tremorline.yaml'], { cwd })
  await until(() => expect(pushes()).toHaveLength(5))
  const { title, message } = pushes()[4]
  expect(withoutTimes(`${title}\n${message}`)).toBe(withoutTimes(sample))
})
