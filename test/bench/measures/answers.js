/** The cost of the API's answers as more is held. */
import { reports } from 'tremorline/extensions'
import { createApi } from 'tremorline/server'
import { lines, warning } from '../../support/feeds.js'
import { originOf, REVISIONS } from '../messages.js'
import { collectGarbage, fedBy, fill, median, started } from '../tools.js'

const WARNINGS = 20

/** Each has a path, and a test of its answer. */
const QUESTIONS = {
  page: ['/v1/groups?limit=20&hazard=earthquake', (text) => JSON.parse(text).groups.length === 20],
  ongoing: ['/v1/groups?ongoing=true', (text) => JSON.parse(text).groups.length === WARNINGS],
  impact: ['/v1/impact?place=home', (text) => JSON.parse(text).warnings.length === 1],
  metrics: ['/metrics', (text, groups) => text.includes(`tremorline_groups ${groups}\n`)],
}

/** Holds the last `count` messages before number `end`, and some warnings. The clock stands at `end`. */
async function holding(count, end) {
  const now = originOf(end / REVISIONS).time + 3_600_000
  const runtime = await started({
    clock: { now: () => now, setTimeout, clearTimeout },
    places: { home: { lat: 10, lon: 20, areas: ['zone:0'] } },
  })
  await fill(runtime, end - count, end)
  const { receive } = await fedBy(runtime, reports, 'warnings')
  for (let n = 0; n < WARNINGS; n++) {
    const areas = [{ name: `Zone ${n}`, codes: [`zone:${n}`], severity: 1 }]
    await receive(lines(warning(`w${n}`, 1, { areas })))
  }
  return { api: createApi(runtime), groups: count / REVISIONS + WARNINGS }
}

async function timeAnswer({ api, groups }, [path, isRight]) {
  const began = performance.now()
  const text = await (await api.fetch(new Request(`http://127.0.0.1${path}`))).text()
  const ms = performance.now() - began
  if (!isRight(text, groups)) throw new Error(`${path} answered ${text.slice(0, 500)}`)
  return ms
}

export default {
  /** Two runtimes with the same last days answer in turn. */
  async scaling({ held }) {
    const end = 10 * held
    const sides = [await holding(held, end), await holding(end, end)]
    await collectGarbage()
    const figures = {}
    for (const [name, question] of Object.entries(QUESTIONS)) {
      const [few, many] = [[], []]
      for (let turn = 0; turn < 100; turn++) {
        few.push(await timeAnswer(sides[0], question))
        many.push(await timeAnswer(sides[1], question))
      }
      figures[`${name}Ms`] = median(many)
      figures[`${name}AtTenTimesHeld`] = median(many) / median(few)
    }
    return figures
  },
}
