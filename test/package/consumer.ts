/** A user's program, compiled under strict settings against every entry point. It is never run. */
import { createActor } from 'xstate'
import { createRuntime, fromSource, loadExtension, type Change, type Snapshot } from 'tremorline'
import { defineExtension, httpPull, pullOptions, z } from 'tremorline/extension'
import { readItems, readJsonValues } from 'tremorline/extension'
import { emsc, usgs } from 'tremorline/extensions'
import { startInspector } from 'tremorline/inspect'
import { sourceMachine } from 'tremorline/machines'
import { natsCluster } from 'tremorline/nats'
import { createApi, serve } from 'tremorline/server'
import { sqliteStore } from 'tremorline/sqlite'
import { checkExtension, ManualClock } from 'tremorline/testing'

const gauge = defineExtension({
  id: 'gauge',
  options: z.object({ ...pullOptions, url: z.string(), floodMetres: z.number().default(3) }),
  worker: (options) => httpPull(options),
  decode: (bytes) => readItems(z.object({ metres: z.number() }), readJsonValues(bytes)),
  generate: ({ metres }, { options, number }) => ({
    title: number(metres),
    predicate: metres > 0 ? undefined : 'is dry',
    authority: 'River Board',
    hazard: 'flood',
    openEnded: metres > options.floodMetres,
  }),
})

const outside = await loadExtension('./gauge')
const runtime = createRuntime({
  sources: [usgs({ feed: 'all_hour' }), emsc(), gauge({ url: '', deadline: false }), outside()],
  store: sqliteStore('data'),
  cluster: natsCluster({ nats: 'nats://127.0.0.1' }),
  inspect: (await startInspector()).inspect,
  clock: new ManualClock(),
  notify: [{ when: { minMagnitude: 5 }, callback: ({ title }) => title.length }],
})
runtime.on('group', ({ group }) => group.summary.magnitude?.toFixed())

export const snapshot: Snapshot = runtime.snapshot({ bbox: [0, 0, 1, 1] })
export const changes: AsyncIterable<Change> = runtime.changes()
export const answer: Response = await createApi(runtime).fetch(new Request('http://localhost'))
export const url: string = (await serve(runtime)).url
export const taken: string[] = (await checkExtension(gauge, { samples: ['{}'] })).transitions
export const id: string = sourceMachine.id

defineExtension({
  id: 'typed',
  worker: (options) => httpPull({ ...options, url: '' }),
  decode: (bytes) => readItems(z.object({ name: z.string() }), readJsonValues(bytes)),
  // @ts-expect-error The event's type comes from the decoder.
  generate: (event) => ({ title: event.name, authority: event.other, hazard: 'flood' }),
})
// @ts-expect-error There is no such feed.
usgs({ feed: 'all_year' })
// @ts-expect-error An option has the wrong type.
gauge({ url: '', floodMetres: 'high' })
// @ts-expect-error A change of a source has no group.
runtime.on('source', ({ group }) => group)

createActor(fromSource(usgs())).on('report', ({ event }) => event?.properties.mag)
