import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { reports } from '../../extensions/index.ts'
import { createApi } from '../../src/server/index.ts'
import { capAtom, capEntry } from '../support/cap.js'
import { folder, start, tremorline } from '../support/cli.js'
import { lines, report, warning } from '../support/feeds.js'
import { run, steered, until as untilWithin } from '../support/runtime.js'
import { serve, serveSocket } from '../support/servers.js'

/** These tests move much data, which takes long on a busy machine. None of them is timed. */
const PATIENCE_MS = 120_000
const until = (assertion) => untilWithin(assertion, PATIENCE_MS)
const patient = { timeout: 2 * PATIENCE_MS }

const MIB = 1 << 20
const capped = { node: ['--max-old-space-size=256'] }
const filling = (unit, before = '', after = '') =>
  before + unit.repeat((30 * MIB) / unit.length) + after

function* endless() {
  for (;;) yield Buffer.alloc(MIB, ' ')
}

/** What a feed answers, with the source that reads it and the refusal. */
const OVERSIZED = [
  [
    'a body that never ends',
    'usgs',
    (response) => void Readable.from(endless()).pipe(response),
    'over the limit of 33554432 bytes',
  ],
  [
    'a gigabyte of gzip',
    'usgs',
    () => ({
      headers: { 'content-encoding': 'gzip' },
      body: Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(10 * MIB)))),
    }),
    'over the limit of 33554432 bytes',
  ],
  ['deep JSON', 'usgs', () => filling('['), 'deeper than the limit of 512'],
  [
    'wide JSON',
    'usgs',
    () => filling('{},', '{"features":[', '{}]}'),
    'over the limit of 1000000 objects',
  ],
  [
    'bad items',
    'usgs',
    () => `{"features":[${'0,'.repeat(5e6)}0]}`,
    'over the limit of 10000 bad items',
  ],
  ['bad lines', 'reports', () => filling('?\n', '{}\n'), 'over the limit of 10000 bad items'],
  ['deep XML', 'fdsn', () => filling('<a>'), 'deeper than the limit of 64'],
  ['wide XML', 'jma', () => filling('<a/>', '<feed>'), 'more than the limit of 500000 elements'],
  [
    'XML attributes',
    'cap',
    () => filling(' a=""', '<feed'),
    'more than the limit of 500000 attributes',
  ],
  [
    'links',
    'cap',
    () => capAtom(...Array.from({ length: 5001 }, (_, n) => capEntry(`file:///${n}`))),
    'only 5000 are followed',
  ],
  ['a long text', 'reports', () => lines(report('a', { title: filling('x') })), 'title: Too big'],
]

describe('past each limit, in 256 MB of heap', patient, () => {
  it('one feed after another is refused, and the other source goes on', async () => {
    const socket = await serveSocket()
    const asked = new Map()
    const feed = await serve(({ url }, response) =>
      new Promise((resolve) => asked.set(url, resolve)).then((answer) => answer(response)),
    )
    const sources = OVERSIZED.map(([, use], n) => ({
      use,
      id: `feed-${n}`,
      url: `${feed.url}/${n}`,
      deadline: false,
      heartbeatTimeoutMs: false,
    }))
    const config = { sources: [...sources, { use: 'reports', url: socket.url }] }
    const running = start(['run', '--json'], {
      cwd: folder({ 'tremorline.yaml': config }),
      ...capped,
    })
    await until(() =>
      expect([asked.size, socket.connections()], running.stderr).toEqual([sources.length, 1]),
    )

    for (const [n, [name, , answer, message]] of OVERSIZED.entries()) {
      asked.get(`/${n}`)(answer)
      const own = () => running.stderr.split('\n').filter((line) => line.includes(`"feed-${n}"`))
      await until(() => expect(own().join('\n'), name).toContain(message))
      socket.send(report(`alive after ${n}`))
      await until(() => expect(running.stdout, name).toContain(`Report alive after ${n}`))
    }
    expect(await running.stop()).toBe(0)
  })

  it('a socket message is refused', async () => {
    const socket = await serveSocket((client) => client.send(Buffer.alloc(4 * MIB + 1)))
    const running = start(['run', `reports=${socket.url}`], capped)
    await until(() => expect(running.stderr).toContain('over the limit of 4194304 bytes'))
  })

  it('a config and a line of a recording are refused', async () => {
    const cwd = folder({
      config: '#'.repeat(4 * MIB + 1),
      recording: `{"tremorline":"recording"${' '.repeat(97 * MIB)}`,
    })
    expect(
      (await tremorline(['notify-test', '--config', 'config'], { cwd, ...capped })).stderr,
    ).toContain('over the limit of 4194304 bytes')
    expect((await tremorline(['replay', 'recording'], { cwd, ...capped })).stderr).toContain(
      'a line is over the limit',
    )
  })
})

describe('past each limit of the runtime', patient, () => {
  const many = (count, make = report) => Array.from({ length: count }, (_, n) => make(`r${n}`))

  it('an event with too many reports is set aside', async () => {
    const lab = steered('lab', { generate: () => many(1001) })
    const { errors, added } = await run([lab.source])
    await lab.send(report('a'))
    expect([added(), errors[0].reason]).toEqual([
      [],
      'item 1: over the limit of 1000 reports for one event',
    ])
  })

  it('the oldest waiting notification makes room, and a reader of changes that fell behind is told', async () => {
    const lab = steered()
    const notify = [
      { when: { hazard: 'tsunami' }, deadline: false, callback: () => new Promise(() => {}) },
    ]
    const { runtime, errors } = await run([lab.source], { notify })
    const changes = runtime.changes()
    await lab.send([
      ...many(10_001, warning),
      ...many(40_000).map((each) => ({ ...each, unitKeys: [] })),
    ])
    await until(() => expect([runtime.notifier.waiting, errors.length]).toEqual([10_000, 1]))
    await expect(changes.next()).rejects.toThrow('more than 100000 changes behind')
  })

  it('one more change stream is refused', async () => {
    const api = createApi((await run([])).runtime)
    const answers = await Promise.all(
      many(1001, () => api.fetch(new Request('http://localhost/v1/changes'))),
    )
    expect(answers.map(({ status }) => status).filter((status) => status !== 200)).toEqual([503])
  })
})

it('a source that floods starves no other', patient, async () => {
  const [loud, quiet] = [await serveSocket(), await serveSocket()]
  const { runtime, added } = await run([
    reports({ id: 'loud', url: loud.url }),
    reports({ id: 'quiet', url: quiet.url }),
  ])
  await until(() => expect(runtime.sources().every(({ healthy }) => healthy)).toBe(true))
  const off = runtime.on('report', () => (off(), quiet.send(report('whisper'))))
  let count = 0
  runtime.on('report', () => count++)
  for (let n = 0; n < 30_000; n++) loud.send(report(`r${n}`))
  await until(() => expect(count).toBe(30_001))
  expect(added().findIndex(({ source }) => source === 'quiet')).toBeLessThan(10_000)
})
