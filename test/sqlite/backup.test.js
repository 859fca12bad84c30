import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished } from 'vitest'
import { backUp } from '../../src/sqlite/backup.ts'
import { loadDriver } from '../../src/sqlite/database.ts'
import { sqliteStore } from '../../src/sqlite/index.ts'
import { folder } from '../support/cli.js'
import { warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'

async function start(data) {
  const lab = steered()
  const { runtime } = await run([lab.source], { store: sqliteStore(data) })
  const titles = () => runtime.snapshot().groups.map(({ summary }) => summary.title)
  return { runtime, titles, send: lab.send }
}

describe('a backup', () => {
  it('holds what was stored by then, whether the runtime is running or stopped', async () => {
    const [data, early, late] = [folder(), folder(), join(folder(), 'new', 'folder')]
    const { runtime, titles, send } = await start(data)
    await send(warning('a'))
    await until(() => expect(titles()).toHaveLength(1))
    await backUp(data, early)
    await send(warning('b'))
    await runtime.stop()
    await backUp(data, late)
    expect(readdirSync(late)).toEqual(['tremorline.db'])
    expect((await start(early)).titles()).toEqual(['Report a'])
    expect((await start(late)).titles().sort()).toEqual(['Report a', 'Report b'])
  })

  it('refuses a missing or damaged store, and never overwrites one', async () => {
    const [data, target] = [folder(), folder()]
    const damaged = folder({ 'tremorline.db': 'not a database'.repeat(99) })
    await expect(backUp(data, target)).rejects.toThrow('there is no store at')
    await expect(backUp(damaged, target)).rejects.toThrow('is damaged')
    await start(data)
    await expect(backUp(data, data)).rejects.toThrow('already holds a store')
    expect(readdirSync(target)).toEqual([])
  })
})

it('shuts out, and is shut out by, an earlier release that locks the store itself', async () => {
  const data = folder()
  const openAsReleased = () => {
    const db = new (loadDriver())(join(data, 'tremorline.db'), { timeout: 0 })
    onTestFinished(() => void db.close())
    db.pragma('locking_mode = EXCLUSIVE')
    try {
      db.exec('BEGIN EXCLUSIVE; COMMIT')
    } catch (error) {
      db.close()
      throw error
    }
  }
  const { runtime } = await start(data)
  expect(openAsReleased).toThrow('locked')
  await runtime.stop()
  openAsReleased()
  await expect(start(data)).rejects.toThrow('in use by another runtime')
})
