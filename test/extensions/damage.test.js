import { existsSync, readdirSync, readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import * as builtIn from '../../extensions/index.ts'
import { ReportGenerator } from '../../src/reports/generator.ts'
import { damaged } from '../support/damage.js'

/** For a longer search, set `TREMORLINE_FUZZ_RUNS`. */
const search = {
  seed: 2030,
  numRuns: Number(process.env.TREMORLINE_FUZZ_RUNS ?? 150),
  endOnFailure: true,
}

/** The engine's own words, which give a slip away even when another error has wrapped it. */
const SLIP =
  /Cannot (read|convert|destructure|use 'in')|is not (a function|iterable)|Invalid time value|call stack|there is no message/

const isClear = (error) =>
  error instanceof Error &&
  !/^(Type|Range|Syntax|Reference|URI|Zod)Error$/.test(error.name) &&
  error.message !== '' &&
  !SLIP.test(error.message)

/** Takes a message down the runtime's own path, and gathers what comes of it. */
function readerOf(source) {
  const generator = new ReportGenerator(source, {})
  return (message) => {
    const outcome = { reports: [], errors: [] }
    const attempt = (step) => {
      try {
        step()
      } catch (error) {
        outcome.errors.push(error)
      }
    }
    attempt(() => {
      for (const item of source.extension.decode(message, {
        name: undefined,
        options: source.options,
      })) {
        if (item instanceof Error) outcome.errors.push(item)
        else if (item !== undefined) attempt(() => outcome.reports.push(...generator.reports(item)))
      }
    })
    return outcome
  }
}

const folderOf = ({ id }) => new URL(`../fixtures/${id}/`, import.meta.url)
const sources = Object.values(builtIn)
  .filter(({ extension }) => extension && existsSync(folderOf(extension)))
  .map((factory) => [factory.extension.id, factory])

describe.each(sources)('%s on damaged input', (_, factory) => {
  const folder = folderOf(factory.extension)
  const fixtures = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => readFileSync(new URL(name, folder)))
  const read = readerOf(factory())

  it('starts from fixtures that it reads without an error', () => {
    const outcomes = fixtures.map(read)
    expect(outcomes.flatMap(({ errors }) => errors)).toEqual([])
    expect(outcomes.flatMap(({ reports }) => reports)).not.toEqual([])
  })

  it.each(Object.keys(damaged(fixtures[0])))('gives reports or a clear error: %s', (kind) => {
    let refused = 0
    for (const fixture of fixtures) {
      const holds = (message) => {
        const { errors } = read(message)
        refused += errors.length
        const slip = errors.find((error) => !isClear(error))
        if (slip) throw new Error(`${slip.stack}\non ${message}`)
      }
      fc.assert(fc.property(damaged(fixture)[kind], holds), search)
    }
    expect(refused, 'the damage is real').toBeGreaterThan(0)
  })
})
