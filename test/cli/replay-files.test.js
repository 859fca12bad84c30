import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { builtIn } from '../../src/cli/catalog.ts'
import { refuseOtherFormat } from '../../src/cli/commands/replay-files.ts'
import { capAtom, capEntry } from '../support/cap.js'
import { folder, tremorline } from '../support/cli.js'
import { corpus, describeCorpus } from '../support/corpus.js'
import { lifting, lines, usgsFeature, usgsFeed, warning } from '../support/feeds.js'

const issued = (day) => ({ issuedAt: `2030-01-0${day}T00:00:00Z` })
const hook = { url: 'http://127.0.0.1:9/never' }

describe('replay of files with rules', () => {
  const files = {
    'in/1': lines(lifting('w', 2, issued(5))),
    'in/2': lines(warning('other', 1, issued(3)), warning('w', 1, issued(1))),
    'in/3': lines(warning('w', 1, issued(1))),
    'c.yaml': { notify: [{ name: 'waves', when: { hazard: 'tsunami' }, webhook: hook }] },
  }
  const replay = (...flags) =>
    tremorline(['replay', 'reports=in', '--config', 'c.yaml', ...flags], { cwd: folder(files) })

  it('lists what they would have sent, in order of issue and not of the files', async () => {
    const { status, stdout, stderr } = await replay('--json')
    expect([status, stderr]).toEqual([0, ''])
    const listed = JSON.parse(stdout).notifications
    expect(listed.map(({ rule, kind, at }) => `${at.slice(0, 10)} ${rule} ${kind}`)).toEqual([
      '2030-01-01 waves new',
      '2030-01-03 waves new',
      '2030-01-05 waves lifted',
    ])
  })

  it("uses the config's places, outlines and time zone", async () => {
    const ring = [
      [9, 9],
      [11, 9],
      [11, 11],
      [9, 11],
      [9, 9],
    ]
    const geometry = { type: 'Polygon', coordinates: [ring] }
    const areas = [{ name: 'Bay', codes: ['lab:bay'], severity: 1 }]
    const rule = (at) => ({ name: at, when: { at }, webhook: hook })
    const cwd = folder({
      r: lines(warning('w', 1, { ...issued(1), areas })),
      'bay.json': {
        type: 'FeatureCollection',
        features: [{ type: 'Feature', id: 'bay', geometry }],
      },
      'c.yaml': {
        timeZone: 'Asia/Kolkata',
        places: { home: { lat: 10, lon: 10 }, away: { lat: 50, lon: 50, areas: ['lab:hill'] } },
        outlines: [{ scheme: 'lab', url: './bay.json' }],
        notify: [rule('home'), rule('away')],
      },
    })
    const { stdout } = await tremorline(['replay', 'reports=r', '--config', 'c.yaml', '--json'], {
      cwd,
    })
    expect(JSON.parse(stdout).notifications).toMatchObject([
      { rule: 'home', text: expect.stringContaining('05:30') },
    ])
    expect(stdout).not.toMatch(/perhaps|may not/i)
  })

  it('stops at the time that is given', async () => {
    const { stdout } = await replay('--at', '2030-01-02T00:00Z')
    expect(stdout).toMatch(/Would have sent:\n2030-01-01\S+ waves \(new\): [^\n]+\n$/)
  })
})

describe('a file that yields nothing', () => {
  it('is an error for every source when it is empty', async () => {
    const cwd = folder({ 'in/a': '', 'in/b': Buffer.from('\uFEFF\r\n', 'utf16le') })
    const names = [...builtIn.keys()]
    const inputs = names.map((name) => `${name}=in`)
    const { status, stderr } = await tremorline(['replay', ...inputs], { cwd })
    expect([status, ...stderr.trim().split('\n')]).toEqual([
      1,
      ...names.flatMap((name) => ['a', 'b'].map((f) => `${name}: in/${f}: the file is empty`)),
    ])
  })

  it('says how many links of an index were not followed, or which source reads it', async () => {
    const entries = ['a', 'b'].map((id) => capEntry(`${hook.url}/${id}`, '2030-01-01T00:00:00Z'))
    const cwd = folder({ index: capAtom(...entries), quakes: usgsFeed(usgsFeature('a')) })
    const [index, quakes] = await Promise.all(
      ['cap=index', 'fdsn=quakes'].map((input) => tremorline(['replay', input], { cwd })),
    )
    expect([index.status, index.stderr]).toEqual([0, expect.stringContaining('2 links were not')])
    expect([quakes.status, quakes.stderr]).toEqual([
      1,
      expect.stringContaining('write usgs=quakes'),
    ])
  })

  it.each([
    ['bmkg/1-large.json', 'bmkg'],
    ['cap/1-alert.xml', 'cap'],
    ['cwa/1-quake.json', 'cwa'],
    ['emsc/1-create.json', 'emsc'],
    ['fdsn/1-first.xml', 'fdsn'],
    ['fdsn/3-another.txt', 'fdsn'],
    ['geonet/1-automatic.json', 'geonet'],
    ['jma/3-quake.xml', 'jma'],
    ['p2pquake/3-quake.json', 'p2pquake'],
    ['usgs/1-first.geojson', 'usgs'],
    ['wolfx/2-warning.json', 'wolfx'],
  ])('such as %s is sent to %s', (name, reader) => {
    const bytes = readFileSync(new URL(`../fixtures/${name}`, import.meta.url))
    const source = builtIn.get('reports')()
    expect(() => refuseOtherFormat({ source, name }, bytes)).toThrow(`write ${reader}=${name}`)
  })
})

describeCorpus('replay of the Torishima tsunami', () => {
  it('notifies of the advisory first, of its lifting last, and of nothing twice', async () => {
    const cwd = folder({ 'c.yaml': { notify: [{ when: { hazard: 'tsunami' }, webhook: hook }] } })
    const input = `jma=${corpus}/jma/real/2023-10-09-torishima-tsunami`
    const { stdout } = await tremorline(['replay', input, '--config', 'c.yaml', '--json'], { cwd })
    const { notifications } = JSON.parse(stdout)
    expect(notifications.map(({ kind }) => kind).join(' ')).toMatch(/^new( escalated)* lifted$/)
    expect(new Set(notifications.map(({ id }) => id)).size).toBe(notifications.length)
  })
})
