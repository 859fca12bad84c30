import { describe, expect, it } from 'vitest'
import { readJson, webSocket, z } from '../../extensions/sdk/index.ts'
import { checkExtension } from '../../src/testing/index.ts'

const bulletin = (serial, coasts, more) => ({
  serial,
  sent: `2030-01-01T0${serial}:00:00Z`,
  coasts,
  ...more,
})
const samples = [
  bulletin(1, { north: 'advisory' }),
  bulletin(2, { north: 'warning', south: 'advisory' }),
  bulletin(3, { north: 'warning', south: 'lifted' }),
  bulletin(4, {}, { isOver: true }),
]
const expected = [
  { units: 1, inForce: ['coast:north'], notified: ['new'] },
  { inForce: [{ level: 'advisory' }, { area: 'North', severity: 1 }], notified: ['escalated'] },
  { inForce: ['North'], notified: [] },
  { groups: 1, units: 1, inForce: [], notified: ['lifted'] },
]

/** With no transport the kit leaves out the faults of the feed, which faulty.test.js has. */
const sound = {
  id: 'surge',
  options: z.object({ url: z.string() }),
  messages: { en: { north: 'North', south: 'South' }, ja: { north: '北', south: '南' } },
  worker: () => ({ run: ({ sleep }) => sleep(1000) }),
  decode: (bytes) => [readJson(bytes)],
  generate: ({ serial, sent, coasts, isOver, isMistake }, { t }) => ({
    title: 'Storm surge',
    authority: 'Harbour',
    hazard: 'flood',
    matter: 'surge',
    issuedAt: sent,
    revision: { serial, cancelled: isMistake },
    unitKeys: [{ type: 'surge', id: 'storm' }],
    openEnded: !isOver && !isMistake,
    lifted: isOver,
    areas: Object.entries(coasts).map(([coast, grade]) => ({
      name: t(coast),
      codes: [`coast:${coast}`],
      ...(grade === 'lifted'
        ? { ended: 'lifted' }
        : { level: grade, severity: grade === 'warning' ? 1 : 0.75 }),
    })),
  }),
}

const changed = (change, more) => ({
  ...sound,
  generate: (event, context) => {
    const report = sound.generate(event, context)
    return { ...report, ...change(event, report, context) }
  },
  ...more,
})
const eachArea = (change) =>
  changed((event, { areas }, context) => ({
    areas: areas.map((area) => ({ ...area, ...change(area, event, context) })),
  }))
const keyed = (id) => ({ unitKeys: [{ type: 'surge', id }] })
const reversed = changed(({ serial }, { revision }) => ({
  revision: { ...revision, serial: 100 - serial },
}))

describe('checkExtension, with no word on what the samples mean,', () => {
  it.each([
    ['reversed serials', reversed, /older revision stands[^]*of sample 1/],
    [
      'an order of its own that is reversed',
      changed(() => ({}), {
        keyTypes: { surge: { compareRevisions: (a, b) => b.revision.serial - a.revision.serial } },
      }),
      'an older revision stands in place of the newest',
    ],
    ['revisions that never join', changed(({ sent }) => keyed(sent)), /ends nothing|never join/],
    [
      'a lifting under a key of its own',
      changed(({ isOver }) => isOver && keyed('over')),
      /the lifting in sample 4 ends nothing[^]*of sample 3/,
    ],
    [
      'a severity of 4',
      eachArea(({ severity }) => ({ severity: severity && severity * 4 })),
      /severity is out of range[^]*3 in areas.0.severity/,
    ],
    ['a warning of severity 0', eachArea(() => ({ severity: 0 })), 'too slight to count'],
    ['a warning with no end', changed(() => ({ unitKeys: undefined })), 'can never end'],
    ['a warning that is not pinned', changed(() => ({ openEnded: false })), 'is never in force'],
    ['areas known only by a translated name', eachArea(() => ({ codes: [] })), 'areas.id differs'],
    ['two areas with one code', eachArea(() => ({ codes: ['coast:all'] })), 'cannot be told apart'],
    [
      'a translated matter',
      changed((_, __, { t }) => ({ matter: t('north') })),
      'depend on the locale (ja): matter',
    ],
    [
      'an area that ends before it begins',
      eachArea(() => ({ onset: '2030-01-02T00:00:00Z', until: '2030-01-01T12:00:00Z' })),
      'before it begins',
    ],
    [
      'an area whose id changes',
      changed(({ serial }, { areas }) => ({
        unitKeys: [
          { type: 'surge', id: 'storm' },
          { type: 'surge', id: `${serial}` },
        ],
        areas: areas.map((area) => ({ ...area, id: `${serial} ${area.codes[0]}` })),
      })),
      'the area "North" changes its id',
    ],
    [
      'latitude ahead of longitude',
      changed(({ sent }) => ({
        hypocenter: { catalog: 'surge', time: sent, lat: 10, lon: 20 },
        geometry: { type: 'Point', coordinates: [10, 20] },
      })),
      'coordinates swapped',
    ],
  ])('finds %s', async (_, extension, message) => {
    await expect(checkExtension(extension, { samples })).rejects.toThrow(message)
  })

  it('finds reversed serials where a cancellation hides them', async () => {
    const withdrawn = [samples[0], bulletin(2, {}, { isMistake: true })]
    await expect(checkExtension(reversed, { samples: withdrawn })).rejects.toThrow('run backwards')
  })

  it('finds revisions that never join where nothing is lifted', async () => {
    const raised = [samples[0], bulletin(2, { north: 'warning' })]
    const checking = checkExtension(
      changed(({ sent }) => keyed(sent)),
      { samples: raised },
    )
    await expect(checking).rejects.toThrow('sample 2 reads as a revision of sample 1')
  })

  it('does not blame the cancellation of a remark for a warning that it leaves in force', async () => {
    const remarks = changed(
      ({ serial }) => serial > 1 && { ...keyed('remark'), openEnded: false, areas: undefined },
    )
    const withRemark = [samples[0], bulletin(2, {}), bulletin(3, {}, { isMistake: true })]
    await expect(checkExtension(remarks, { samples: withRemark })).resolves.toMatchObject({
      reports: 3,
    })
  })

  it('says that a single sample tests neither revisions nor liftings', async () => {
    const { skipped } = await checkExtension(sound, { samples: [samples[0]] })
    expect(skipped.join()).toMatch(/no two samples revise each other.*no sample ends a warning/)
  })
})

describe('what an author expects', () => {
  it('holds for a sound extension', async () => {
    const { skipped } = await checkExtension(sound, { samples, expected })
    expect(skipped).toEqual([expect.stringContaining('no transport')])
  })

  it('is checked for the rule that is given', async () => {
    const notified = [[], ['new'], ['lifted'], []].map((kinds) => ({ notified: kinds }))
    const options = { samples, expected: notified, when: { area: 'coast:south' } }
    await expect(checkExtension(sound, options)).resolves.toMatchObject({ reports: 4 })
  })

  it.each([
    [
      'an area that is dropped',
      changed((_, { areas }) => ({ areas: areas.slice(0, 1) })),
      /in force are wrong after sample 2[^]*actual: +surge warning of severity 1 in North\n/,
    ],
    [
      'a real warning marked as a drill',
      changed(() => ({ status: 'drill' })),
      /notifications are wrong after sample 1\n +expected: new\n +actual: +none/,
    ],
    [
      'a lifting sent as a cancellation',
      changed(
        ({ isOver, serial }) => isOver && { lifted: false, revision: { serial, cancelled: true } },
      ),
      /expected: lifted\n +actual: +retracted/,
    ],
  ])('finds %s', async (_, extension, message) => {
    await expect(checkExtension(extension, { samples, expected })).rejects.toThrow(message)
  })

  it('finds a decoder that leans on the message before, by trying other orders', async () => {
    let latest
    const decode = (bytes) => {
      const event = readJson(bytes)
      const isInOrder = event.serial === 1 || latest >= event.serial - 1
      latest = event.serial
      return isInOrder ? [event] : []
    }
    await expect(checkExtension({ ...sound, decode }, { samples, expected })).rejects.toThrow(
      /in force are wrong when the samples arrive in the order \d, \d/,
    )
  })

  it('is refused when it is mistyped', async () => {
    const checking = checkExtension(sound, { samples, expected: [{ inforce: [] }] })
    await expect(checking).rejects.toThrow('unknown key "inforce" (did you mean "inForce"?)')
  })
})

describe('an upgrade', () => {
  it.each([
    ['other words', changed(() => ({ title: 'Surge' }))],
    ['other keys', changed(() => keyed('old'))],
  ])('from a version with %s is safe', async (_, previous) => {
    await expect(checkExtension(sound, { samples, previous })).resolves.toMatchObject({
      reports: 4,
    })
  })

  it('is unsafe when the keys change and the stored events no longer make a report', async () => {
    const previous = {
      ...sound,
      decode: (bytes) => [{ old: readJson(bytes) }],
      generate: ({ old }, context) => ({ ...sound.generate(old, context), ...keyed('old') }),
    }
    await expect(checkExtension(sound, { samples, previous })).rejects.toThrow(
      /after an upgrade that follows sample 1/,
    )
  })
})

describe('a socket with a login', () => {
  const login = { path: '/login', answer: (url) => ({ url }), greeting: 'welcome' }
  const loggingIn = (options) => ({
    ...sound,
    worker: ({ url }) =>
      webSocket({
        allowedHosts: [new URL(url).host],
        url: async ({ request }) => {
          const { body } = await request(`${url}/login`, { method: 'POST', ...options })
          return readJson(body).url
        },
        isReady: (message) => String(message) === 'welcome',
        onMessage: async (message, { receive }) =>
          String(message) === 'welcome' || receive(message),
      }),
  })

  it('is checked through its login', async () => {
    const { transitions } = await checkExtension(loggingIn(), { samples, login, runs: 2 })
    expect(transitions).toContain('connected -networkFailure-> backoff')
  })

  it('fails when it tries a refused key for ever', async () => {
    const checking = checkExtension(loggingIn({ acceptStatuses: [401] }), { samples, login })
    await expect(checking).rejects.toThrow(/login got 401\n +expected: faulted/)
  })
})
