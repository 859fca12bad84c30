import { describe, expect, it } from 'vitest'
import {
  ClientError,
  httpPull,
  NetworkError,
  readJson,
  webSocket,
  z,
} from '../../extensions/sdk/index.ts'
import { checkExtension, Trial } from '../../src/testing/index.ts'

const samples = [1, 2, 3].map((level) => ({
  gauge: 'north',
  level,
  at: `2030-01-01T00:0${level}:00`,
}))

const sound = {
  id: 'gauge',
  options: z.object({ url: z.string() }),
  messages: { en: { title: 'High water' }, ja: { title: '高潮' } },
  worker: ({ url }) => httpPull({ url }),
  decode: (bytes) => [readJson(bytes)],
  generate: ({ gauge, level, at }, { t }) => ({
    title: t('title'),
    authority: 'Harbour',
    hazard: 'flood',
    issuedAt: `${at}Z`,
    unitKeys: [{ type: 'gauge', id: gauge, data: level }],
  }),
}

const generating = (more) => ({
  generate: (event, context) => ({ ...sound.generate(event, context), ...more(event, context) }),
})

/** A sound worker written by hand, but for the one fault that it is given. */
const byHand = (fault) => ({
  worker: ({ url }) => ({
    transport: 'http',
    async run({ signal, heartbeat, receive, sleep, checkpoint }) {
      for (;;) {
        const headers = { connection: 'close', 'if-none-match': checkpoint.get('etag') ?? '' }
        const lost = (error) =>
          Promise.reject(fault === 'raw errors' ? error : new NetworkError(error.message))
        const response = await fetch(url, { signal, headers }).catch(lost)
        if (response.status === 401 && fault !== 'retries 401') throw new ClientError('bad key')
        if (response.status >= 400) {
          const retryAfterMs =
            fault === 'no Retry-After' ? 0 : response.headers.get('retry-after') * 1000
          throw new NetworkError(`status ${response.status}`, { retryAfterMs })
        }
        const etag = response.headers.get('etag')
        if (fault === 'marks early') checkpoint.set('etag', etag)
        const body = await response.text().catch(lost)
        heartbeat(10_000)
        if (response.status === 200 && (await receive(body))) checkpoint.set('etag', etag)
        await sleep(10_000)
      }
    },
  }),
})

const around = (run) => ({
  worker: ({ url }) => ({ transport: 'http', run: (context) => run(context, httpPull({ url })) }),
})

const faults = {
  'makes a field that no report has': [
    generating(() => ({ revision: { number: 2 } })),
    /field that is dropped[^]*revision.number/,
  ],
  'reads the clock': [
    generating(() => ({ time: new Date().toISOString() })),
    'not deterministic: time differs',
  ],
  'draws a random id': [
    generating(() => ({ groupKeys: [{ type: 'x', id: `${Math.random()}` }] })),
    'not deterministic: groupKeys.id',
  ],
  'reads a time in the local zone': [
    generating(({ at }) => ({ issuedAt: new Date(at).toISOString() })),
    "machine's time zone: issuedAt",
  ],
  'puts a message in a key': [
    generating((_, { t }) => ({ groupKeys: [{ type: 'x', id: t('title') }] })),
    'depend on the locale (ja): groupKeys.id',
  ],
  'makes a bad report': [
    generating(() => ({ time: 'yesterday' })),
    'bad report: time: must be an ISO 8601',
  ],
  'lacks a translation': [
    { messages: { ...sound.messages, de: { name: 'Pegel' } } },
    'messages are missing in en',
  ],
  'asks for a message that it has not': [
    generating((_, { t }) => ({ location: t('place') })),
    'no message "place"',
  ],
  'decodes to a Date': [
    { decode: (bytes) => [{ ...readJson(bytes), seen: new Date(0) }] },
    'not plain JSON',
  ],
  'changes its event': [
    generating((event) => ({ accuracy: event.level++ })),
    'generate changes its event: level',
  ],
  'has an order that is not one': [
    { keyTypes: { gauge: { compareRevisions: () => 1 } } },
    'order of "gauge" is not total',
  ],
  'has an order that goes round': [
    {
      keyTypes: {
        gauge: {
          compareRevisions: (a, b) => [0, 1, -1][(a.unitKeys[0].data - b.unitKeys[0].data + 3) % 3],
        },
      },
    },
    'three revisions that go in a circle',
  ],
  'has keys that cover in a circle': [
    {
      ...generating(({ level }) => ({
        unitKeys: [{ type: 'gauge', id: `${level}` }],
        groupKeys: [{ type: 'x', id: 'x' }],
      })),
      keyTypes: { gauge: { isCoveredBy: (key, other) => (key.id % 3) + 1 === Number(other.id) } },
    },
    'cover each other in a cycle',
  ],
  'swallows rubbish': [
    { decode: (bytes) => (bytes[0] === 0x7b ? sound.decode(bytes) : []) },
    /swallows rubbish[^]*sequence: start, message, rubbish\n/,
  ],
  'numbers what it receives': [
    {
      worker: ({ url }) => {
        let count = 0
        return webSocket({
          url,
          onMessage: async (bytes, { receive, emit }) =>
            (await receive(bytes)) && emit({ ...readJson(bytes), level: 10 + count++ }),
        })
      },
    },
    /repeats a report[^]*sequence: start, message, repeat\n/,
  ],
  'ignores its signal': [
    around((context, worker) =>
      worker
        .run(context)
        .catch((error) => (context.signal.aborted ? new Promise(() => {}) : Promise.reject(error))),
    ),
    'does not stop promptly',
  ],
  'emits from a timer after a stop': [
    around((context, worker) =>
      worker
        .run(context)
        .finally(() => context.clock.setTimeout(() => context.emit(samples[0]), 1000)),
    ),
    'emits after a stop',
  ],
  'leaves a timer running': [
    around((context, worker) => {
      const tick = () => context.clock.setTimeout(tick, 600_000)
      tick()
      return worker.run(context)
    }),
    'leaves timers running',
  ],
  'never sends a heartbeat': [
    around((context, worker) => worker.run({ ...context, heartbeat: () => {} })),
    /wrong state\n {2}expected: connected\n {2}actual: {3}disconnected/,
  ],
  'lets network errors through raw': [
    byHand('raw errors'),
    /expected: backoff\n {2}actual: {3}faulted[^]*sequence: start, drop\n/,
  ],
  'retries a bad key': [
    byHand('retries 401'),
    /expected: faulted\n {2}actual: {3}backoff[^]*sequence: start, 401\n/,
  ],
  'ignores Retry-After': [byHand('no Retry-After'), 'ignores Retry-After'],
  'marks a message as seen before it has it': [
    byHand('marks early'),
    /loses a report[^]*start, drop in mid-message, wait out the backoff, message\n/,
  ],
}

describe('checkExtension', () => {
  it('passes a sound extension, and says what it covered', async () => {
    const result = await checkExtension(sound, { samples, seed: 7, runs: 3 })
    expect(result).toMatchObject({ seed: 7, sequences: 35, reports: 3, skipped: [] })
    expect(result.transitions).toHaveLength(22)
  })

  it('passes a sound worker that is written by hand', async () => {
    const result = await checkExtension({ ...sound, ...byHand() }, { samples })
    expect(result.transitions).toHaveLength(22)
  })

  it('says what it left out for a worker with no transport', async () => {
    const worker = () => ({ run: ({ sleep }) => sleep(1000) })
    const { skipped } = await checkExtension({ ...sound, worker }, { samples })
    expect(skipped).toEqual([expect.stringContaining('no transport')])
  })

  it('refuses to start a source that it cannot aim at its own feed', async () => {
    const unaimed = { ...sound, options: z.object({}) }
    await expect(checkExtension(unaimed, { samples })).rejects.toThrow('has no option "url"')
  })

  it.each(Object.keys(faults))('fails an extension that %s', async (name) => {
    const [changes, message] = faults[name]
    const checking = checkExtension({ ...sound, ...changes }, { samples })
    await expect(checking).rejects.toThrow(message)
    await expect(checking).rejects.toThrow(/^gauge: [^]*seed: +1$/)
  })

  it('shrinks a long sequence to the steps that matter', async () => {
    const worker = ({ url }) => {
      let runs = 0
      const { run } = httpPull({ url })
      const swallowing = (context) => ({ ...context, receive: async () => true })
      return {
        transport: 'http',
        run: (context) => run(++runs > 3 ? swallowing(context) : context),
      }
    }
    const failure = await checkExtension({ ...sound, worker }, { samples }).catch((error) => error)
    expect(failure.message).toMatch(/loses a report|swallows rubbish/)
    expect(/sequence: (.*)/.exec(failure.message)[1].split(', ').length).toBeLessThan(11)
  })
})

it('fails a trial that waits for what never comes', async () => {
  const trial = await Trial.start(sound)
  const waiting = trial.advanceUntil(() => trial.feed.isAsked).finally(() => trial.close())
  await expect(waiting).rejects.toThrow(/isAsked never held; the source is stopped/)
})
