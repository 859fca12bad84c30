import { describe, expect, it } from 'vitest'
import { createMachine } from 'xstate'
import * as extensions from '../../extensions/index.ts'
import * as machines from '../../machines/index.ts'
import { readConfig } from '../../src/cli/config.ts'
import { doubtsOn } from '../../src/cli/doubts.ts'
import { setUp } from '../../src/cli/setup.ts'
import { Screen } from '../../src/cli/terminal/screen.ts'
import { folder, tremorline } from '../support/cli.js'

describe('sources', () => {
  it('lists every source, and the options of one', async () => {
    const { stdout } = await tremorline(['sources'])
    expect(stdout.match(/^\w+(?=: )/gm)).toEqual(Object.keys(extensions).sort())
    expect((await tremorline(['sources', 'fdsn'])).stdout).toMatch(/preset .*gfz[^]*mirrors/)
  })
})

describe("a new user's mistake", () => {
  it.each([
    ['notify-test', 'write one with "tremorline init"'],
    ['check --config typo.yaml', 'typo.yaml: there is no such file or folder'],
    ['run mine.yaml', 'write --config mine.yaml'],
    ['replay .', '. is a folder; give a recording, or saved feed files as SOURCE=PATH'],
  ])('"%s" is answered with what to do', async (line, advice) => {
    const { status, stderr } = await tremorline(line.split(' '), { cwd: folder() })
    expect([status, stderr]).toEqual([1, expect.stringContaining(advice)])
  })

  it('of running in a folder without the config is pointed out', async () => {
    const doubtsWith = async (names) => doubtsOn(await setUp(names, await readConfig(undefined)))
    expect(await doubtsWith([])).toEqual([expect.stringContaining('nobody is notified')])
    expect(await doubtsWith(['usgs'])).toEqual([])
  })
})

describe('machines', () => {
  it('prints charts that XState can load', async () => {
    const configs = JSON.parse((await tremorline(['machines'])).stdout)
    const statesOf = ({ id, states }) => [id, Object.keys(states)]
    expect(
      Object.fromEntries(Object.values(configs).map((config) => statesOf(createMachine(config)))),
    ).toEqual(Object.fromEntries(Object.values(machines).map(statesOf)))
    expect((await tremorline(['machines', 'sorce'])).stderr).toContain('did you mean "source"?')
  })
})

describe('on a terminal', () => {
  it('the footer is wiped before anything else is written, and drawn again', () => {
    let written = ''
    const terminal = { isTTY: true, rows: 30, write: (text) => (written += text) }
    const screen = new Screen(terminal, terminal)
    screen.print(['card'], ['pinned', 'health'])
    screen.log('log')
    const footer = '\x1b[?7lpinned\nhealth\n\x1b[?7h'
    expect(written).toBe(`card\n${footer}\r\x1b[2A\x1b[Jlog\n${footer}`)
  })
})
