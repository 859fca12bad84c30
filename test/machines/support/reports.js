import { defaultAssociation } from '../../../machines/association.ts'
import { Ledger } from '../../../machines/ledger/ledger.ts'

export const START = Date.parse('2030-01-01T00:00:00Z')

/** The time so many seconds after the start. */
export const at = (seconds) => new Date(START + seconds * 1_000).toISOString()

export const report = (fields) => ({
  title: 'Report',
  authority: 'Agency',
  hazard: 'earthquake',
  ...fields,
})

export const keys = (...ids) => ids.map((id) => ({ type: 'plain', id }))

/** A revision of a catalog's event, `km` north of a point in Japan. */
export const quake = (catalog, id, km, fields) => ({
  unitKeys: [{ type: catalog, id }],
  hypocenter: { catalog, time: at(1), lat: 35 + km / 111.195, lon: 139, magnitude: 5 },
  issuedAt: at(0),
  ...fields,
})

/** A ledger at the start time, whose reports take the ids that a test gives them. */
export function openLedger({ keyTypes = {}, ...options } = {}) {
  const ledger = new Ledger({
    keyTypes: new Map(Object.entries(keyTypes)),
    association: defaultAssociation,
    retentionMs: Infinity,
    ...options,
  })
  let now = START
  ledger.advance(now)
  return {
    ledger,
    add: (fingerprint, fields, source = 'feed') =>
      ledger.add({ report: report(fields), source, fingerprint, receivedAt: now }),
    moveTo: (seconds) => ledger.advance((now = START + seconds * 1_000)),
    state: (id) => ledger.get(id)?.report.state,
    /** The ids of each group's reports, by group id. */
    members: () =>
      Object.fromEntries(
        groupsIn(ledger).map((group) => [
          group.id,
          group.units.flatMap((unit) => unit.reports.map(({ id }) => id)).sort(),
        ]),
      ),
  }
}

export const byId = (a, b) => (a.id < b.id ? -1 : 1)

export const groupsIn = (ledger) =>
  ledger
    .groupIds()
    .map((id) => ledger.group(id))
    .sort(byId)
