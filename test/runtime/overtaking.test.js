import { expect, it } from 'vitest'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { lifting, lines, report, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'

/** Two sources on a store. `commits` has the titles and the kinds of record in each commit. */
async function twoSources() {
  const [bulk, quiet, store] = [steered('bulk'), steered('quiet'), sqliteStore(folder())]
  const [commits, told, disk] = [[], [], { isFull: false }]
  const commit = (batch) => {
    if (disk.isFull) throw new Error('the disk is full')
    store.commit(batch)
    const kinds = batch.records
      .filter(({ space, value }) => space !== 'edition' && value !== undefined)
      .map(({ key }) => key.split(' ')[0])
    commits.push([...batch.added.map(({ report: { title } }) => title), ...kinds])
  }
  const notify = [{ when: { hazard: 'tsunami' }, callback: ({ kind }) => void told.push(kind) }]
  const running = await run([bulk.source, quiet.source], { store: { ...store, commit }, notify })
  const contexts = { bulk: await bulk.current(), quiet: await quiet.current() }
  running.runtime.snapshot()
  commits.length = 0
  return { ...running, ...contexts, commits, told, disk }
}

/** Leaves a source part of the way through a message, with reports and a checkpoint yet to be committed. */
function beginMessage({ holdNotifications, emit, checkpoint }, ...sent) {
  const end = holdNotifications()
  for (const each of sent) void emit(each)
  checkpoint.set('position', 1)
  return end
}

it("commits a warning and its notification ahead of another source's reports, but not that source's checkpoint", async () => {
  const { bulk, quiet, commits, told } = await twoSources()
  beginMessage(bulk, report('a'), report('b'))
  void quiet.receive(lines(warning('w')))
  await until(() => expect([told, commits.length > 2]).toEqual([['new'], true]))
  expect(commits.slice(0, 3)).toEqual([
    ['Report w'],
    ['outbox', 'notice'],
    ['Report a', 'Report b', 'position'],
  ])
})

it('goes on holding back the notifications of the source that was overtaken', async () => {
  const { runtime, bulk, quiet, added, told } = await twoSources()
  const end = beginMessage(bulk, warning('w'))
  await quiet.receive(lines(report('a')))
  await until(() => expect(added().map(({ title }) => title)).toEqual(['Report a', 'Report w']))
  await bulk.emit(lifting('w', 2))
  end()
  await runtime.notifier.emptied()
  expect([added().length, told]).toEqual([3, []])
})

it('loses nothing when the commit that overtakes fails', async () => {
  const { bulk, quiet, clock, added, told, disk, errors } = await twoSources()
  beginMessage(bulk, report('a'), report('b'))
  disk.isFull = true
  void quiet.receive(lines(warning('w')))
  await until(() => expect(errors).toHaveLength(1))
  expect(told).toEqual([])
  disk.isFull = false
  clock.advance(5_000)
  await until(() => expect([told, added().length]).toEqual([['new'], 3]))
})
