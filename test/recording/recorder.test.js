import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { ManualClock } from '../../actors/manual-clock.ts'
import { secretsIn } from '../../actors/secrets.ts'
import { fdsn, reports } from '../../extensions/index.ts'
import { Recorder } from '../../src/recording/recorder.ts'
import { replayRecording } from '../../src/recording/replay-recording.ts'
import { folder } from '../support/cli.js'
import { lifting, report, warning } from '../support/feeds.js'

function record(messages, { cwd = folder(), rotation, sources = [reports({ id: 'lab' })] } = {}) {
  const clock = new ManualClock('2030-01-01T00:00:00Z')
  const errors = []
  const options = { sources, clock, notify: [{ callback() {} }] }
  const recorder = new Recorder(join(cwd, 'r'), options, (error) => errors.push(error), rotation)
  for (const message of messages) {
    clock.advance(60_000)
    recorder.tap('lab').message(Buffer.from(JSON.stringify(message)), {})
  }
  recorder.close()
  return { cwd, errors, paths: readdirSync(cwd).map((name) => join(cwd, name)) }
}

async function kindsIn(paths) {
  const kinds = []
  const onNotification = ({ kind }) => kinds.push(kind)
  const sourceFor = ({ id }) => reports({ id })
  const { errors } = await replayRecording(paths, { sourceFor, onNotification })
  expect(errors).toEqual([])
  return kinds
}

describe('a recording that rotates', () => {
  const rotation = { maxBytes: 300, keep: 2 }

  it('keeps its newest parts, which replay alone or together in any order', async () => {
    const messages = [report('old'), report('older'), warning('a'), warning('b'), lifting('a', 2)]
    const { cwd, paths } = record(messages, { rotation })
    expect(readdirSync(cwd)).toEqual(['r', 'r.1', 'r.2'])
    expect(await kindsIn(paths)).toEqual(['new', 'new', 'lifted'])
    expect(await kindsIn([join(cwd, 'r.1')])).toEqual(['new'])
  })

  it('stops rather than write over a file of another kind', () => {
    const cwd = folder()
    writeFileSync(join(cwd, 'r.1'), 'mine')
    const { errors } = record([warning('a'), warning('b'), warning('c')], {
      cwd,
      rotation: { ...rotation, keep: 1 },
    })
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('r.1 exists, and is not a recording; recording has stopped'),
    ])
    expect(readFileSync(join(cwd, 'r.1'), 'utf8')).toBe('mine')
  })
})

describe('keys', () => {
  it('stay out of a recording, in whichever option they are and however short', () => {
    const query = { apikey: 'sesame-long', token: 'k3y', minlatitude: 12.5 }
    const sources = [fdsn({ id: 'lab', url: 'http://me:sesame-pw@127.0.0.1/query', query })]
    const text = readFileSync(record(['refused sesame-long'], { sources }).paths[0], 'utf8')
    expect(text).not.toMatch(/sesame|k3y/)
    expect(text).toContain('"minlatitude":12.5')
  })

  it('are told from ordinary options by their names', () => {
    const options = {
      login: { password: 'a', user: 'me' },
      apiKeys: ['b'],
      headers: { Authorization: 'Bearer c' },
      backfillUrl: 'https://d@example.org/?access_token=e&minsig=600',
      keywords: ['tornado'],
      authority: 'Harbour',
    }
    expect(new Set(secretsIn(options))).toEqual(new Set('abcde'))
  })
})
