/** Routes that only the dashboard uses. They change with it, and are no part of the API. */
import { z } from 'zod'
import { groupQuerySchema } from '../query/queries.ts'
import { outlinesFor } from './outlines.ts'
import type { Call, Route } from './route.ts'

export interface Setup {
  places: { name: string; lat: number; lon: number; ownForecasts: boolean }[]
  hasStore: boolean
}

/** An app can have a place for each of its users, which no menu could hold. */
const MAX_PLACES = 200

const localeQuery = groupQuerySchema.pick({ locale: true })

export const dashboardRoutes: readonly Route[] = [
  {
    name: 'dashboardSetup',
    path: '/dashboard/setup',
    summary: 'The configured places, and whether there is a store',
    query: localeQuery,
    answer: setup,
  },
  {
    name: 'dashboardOutlines',
    path: '/dashboard/outlines',
    summary: 'The known outlines of some areas, by code',
    query: localeQuery.extend({ code: z.array(z.string()).max(1_000).optional() }),
    answer: async (call) => {
      const { code: codes = [] } = call.query
      const outlineOf = await outlinesFor(codes, call)
      return Object.fromEntries(codes.map((code) => [code, outlineOf(code)]))
    },
  },
]

function setup({ runtime, seesPlaces }: Call): Setup {
  const names = seesPlaces ? runtime.places.names().slice(0, MAX_PLACES) : []
  const places = names.map((name) => {
    const { lat, lon, ownForecasts } = runtime.places.locate(name)
    return { name, lat, lon, ownForecasts }
  })
  return { places, hasStore: runtime.hasStore }
}
