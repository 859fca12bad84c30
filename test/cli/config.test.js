import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { DEFAULT_SOURCES, sourcesToRun } from '../../src/cli/catalog.ts'
import { readConfig } from '../../src/cli/config.ts'
import { folder } from '../support/cli.js'

const TEXT = `# A comment
locale: ja
data: ./data
server: { port: "\${PORT}", token: "\${TOKEN}" }

sources:
  - usgs
  - use: reports
    id: lab
    url: feed.jsonl
notify:
  - when: { minMagnitude: 5 }
    webhook:
      url: https://example.org/\${HOOK}?a=$\${KEPT}
`
const env = { PORT: '8080', LAT: '48.57', TOKEN: '1234567890123456', HOOK: 'hunter2: #x' }

async function read(content, cwd = folder({ 'c.yaml': content })) {
  return readConfig(join(cwd, 'c.yaml'), env)
}

describe('the config file', () => {
  it('reads the environment as values, and resolves paths from its own folder', async () => {
    const config = await read(TEXT)
    expect(config).toMatchObject({
      data: join(config.folder, 'data'),
      server: { port: 8080, token: env.TOKEN },
      notify: [{ webhook: { url: 'https://example.org/hunter2: #x?a=${KEPT}' } }],
      secrets: [env.TOKEN, env.HOOK],
    })
    expect((await sourcesToRun([], config))[1].options.url).toBe(join(config.folder, 'feed.jsonl'))
  })

  it.each([
    ['a BOM', `\uFEFF${TEXT}`],
    ['CRLF', TEXT.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(TEXT, 'utf16le').swap16()],
    ['blank lines and a key with nothing under it', `\n\n${TEXT}\n\ndeadlines:\n`],
  ])('reads the same with %s', async (_, content) => {
    const settings = ({ locale, server, sources, notify }) => ({ locale, server, sources, notify })
    expect(settings(await read(content))).toEqual(settings(await read(TEXT)))
  })

  it.each([
    ['sourses: []', 'unknown key "sourses" (did you mean "sources"?)'],
    ['server: { prot: 1 }', 'server: unknown key "prot" (did you mean "port"?)'],
    [
      'sources: [{ use: usgs, fead: all_day }]',
      'sources[0]: usgs: bad options: unknown key "fead" (did you mean "feed"?)',
    ],
    ['sources: [{ url: a }]', 'sources[0].use: is missing'],
    [
      'notify: [{ when: { minMagnitude: big }, slack: { url: "http://a" } }]',
      'notify[0].when.minMagnitude',
    ],
    ['data: ${UNSET}', 'data: the environment variable UNSET is not set'],
    ['server: { token: ${TOKEN} }', 'put "${NAME}" in quotes'],
    ['server:\n\ttoken: hunter2', 'line 2, column 1'],
    ['locale: en\nlocale: ja', 'line 2, column 1: Map keys must be unique'],
    ['locale:\u00a0en\ndata: a', 'line 1 has a no-break'],
    ['- usgs', 'it must be a map of settings'],
    ['['.repeat(100_000), 'nested deeper than the limit'],
    ['a: &a [*a]', 'nested deeper than the limit'],
    [
      Array.from(
        { length: 20 },
        (_, n) =>
          `k${n}: &k${n} [${
            n
              ? Array(9)
                  .fill(`*k${n - 1}`)
                  .join()
              : 1
          }]`,
      ).join('\n'),
      'Excessive alias count',
    ],
  ])('is refused with its cause, and no secret (%#)', async (content, message) => {
    const error = await read(content)
      .then((config) => sourcesToRun([], config))
      .catch((thrown) => thrown)
    expect(error.message).toContain(message)
    expect(error.message).toMatch(/c\.yaml: (?!.*hunter2)/s)
  })
})

describe('a duration in a config', () => {
  it('takes a unit wherever it stands', async () => {
    const config = await read(`
      retentionMs: 30d
      restarts: { windowMs: 1h30m }
      deadlines: { default: 1.5s, 2m: 500ms }
      server: { deadlines: { slow: { timeoutMs: 2 min } } }
      cluster: { nats: 'nats://127.0.0.1', leaseMs: 30s }
      sources: [{ use: usgs, deadline: 10s, backoff: { maxMs: 5m }, headers: { xMs: 1s } }]
      notify: [{ when: { deafForMs: 10m }, recentMs: 6h, deadline: 2m, slack: { url: 'http://a' } }]`)
    expect(config).toMatchObject({
      retentionMs: 2_592_000_000,
      restarts: { windowMs: 5_400_000 },
      deadlines: { default: 1_500, '2m': 500 },
      server: { deadlines: { slow: { timeoutMs: 120_000 } } },
      cluster: { leaseMs: 30_000 },
      sources: [{ deadline: 10_000, backoff: { maxMs: 300_000 }, headers: { xMs: '1s' } }],
      notify: [{ when: { deafForMs: 600_000 }, recentMs: 21_600_000, deadline: '2m' }],
    })
  })

  it.each(['1M', '3 months', '-5s', '1,5h', 'soon'])('is refused as %j', async (text) => {
    await expect(read(`notify: [{ recentMs: '${text}' }]`)).rejects.toThrow(
      'notify[0].recentMs: must be a number of milliseconds, or a duration like 30s',
    )
  })
})

it('resolves outline files from its folder, and reads any place from the environment', async () => {
  const config = await read(`
    places: { passau: { lat: '\${LAT}', lon: 13 } }
    outlines: [{ scheme: A, url: a.json }, { scheme: B, url: 'http://127.0.0.1/b' }]`)
  expect([config.places.passau.lat, ...config.outlines.map(({ url }) => url)]).toEqual([
    48.57,
    join(config.folder, 'a.json'),
    'http://127.0.0.1/b',
  ])
})

describe('the sources to run', () => {
  const ids = async (names, content) =>
    (await sourcesToRun(names, await read(content))).map(({ id }) => id)

  it('are by default the public ones that need no key and allow it', async () => {
    expect(await ids([], '')).toEqual(DEFAULT_SOURCES)
    expect(DEFAULT_SOURCES).not.toEqual(
      expect.arrayContaining([expect.stringMatching(/wolfx|cwa/)]),
    )
    expect(await ids([], 'sources:\n# - usgs')).toEqual([])
  })

  it("are the config's and those named, where a name can move one of the config's", async () => {
    const config = await read('sources: [{ use: usgs, feed: all_day, mirrors: [a] }]')
    const sources = await sourcesToRun(['fdsn:gfz', 'usgs=http://127.0.0.1:1'], config)
    expect(sources.map(({ id }) => id)).toEqual(['fdsn:gfz', 'usgs'])
    expect(sources[1].options).toEqual({ feed: 'all_day', url: 'http://127.0.0.1:1' })
  })
})
