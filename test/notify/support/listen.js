import { setImmediate } from 'node:timers/promises'
import { report } from '../../support/feeds.js'
import { run, steered } from '../../support/runtime.js'

export const HOUR = 3_600_000
export const HOME = { lat: 40, lon: -90, areas: ['zone:A'] }

/** A later message of a unit replaces only the areas that it names. */
const keyTypes = { zoned: { isCoveredBy: () => false } }

/** A runtime with one rule. `tell` sends one message, and gives the kinds of what that caused. */
export async function listen(when = {}, rule = {}, options = {}) {
  const lab = steered('lab', { keyTypes })
  const told = []
  const notify = [{ when, ...rule, callback: (each) => told.push(each) }]
  const running = await run([lab.source], { notify, ...options })
  const after = async (action) => {
    const before = told.length
    await action()
    running.runtime.snapshot()
    await running.runtime.notifier.emptied()
    await setImmediate()
    return told
      .slice(before)
      .map(({ kind }) => kind)
      .join()
  }
  const tell = (reports, info) => after(() => lab.send(reports, info))
  const tellEach = async (...messages) => {
    const kinds = []
    for (const message of messages) kinds.push(await tell(message))
    return kinds
  }
  const wait = (ms) => after(() => running.clock.advance(ms))
  return { ...running, lab, told, tell, tellEach, after, wait }
}

const GRADES = {
  forecast: { level: 'statement', severity: 0.25 },
  watch: { level: 'watch', severity: 1 },
  advisory: { level: 'advisory', severity: 0.75 },
  warning: { level: 'warning', severity: 1 },
  emergency: { level: 'emergency', severity: 1 },
  unknown: {},
  lifted: { ended: 'lifted' },
  replaced: { ended: 'replaced' },
  expired: { ended: 'expired' },
}

/** A flood warning that restates all its areas, given like `{ A: 'advisory' }` or with their fields. */
export const flood = (serial, areas, { id = 'w', type = 'lab', ...fields } = {}) =>
  report(id, {
    title: 'Flood warning',
    hazard: 'weather',
    matter: 'flood',
    openEnded: fields.invalidatedAt === undefined,
    revision: { serial },
    unitKeys: [{ type, id }],
    areas: Object.entries(areas).map(([code, grade]) => ({
      name: `Zone ${code}`,
      codes: [`zone:${code}`],
      ...(typeof grade === 'string' ? { title: `Flood ${grade}`, ...GRADES[grade] } : grade),
    })),
    ...fields,
  })

/** The same, but it speaks only for the areas that it names. */
export const zoned = (serial, areas, fields) => flood(serial, areas, { type: 'zoned', ...fields })

export const square = ({ lat, lon }, half = 0.2) => ({
  type: 'Polygon',
  coordinates: [
    [-1, 1, 1, -1, -1].map((east, index) => [
      lon + east * half,
      lat + [-1, -1, 1, 1, -1][index] * half,
    ]),
  ],
})
