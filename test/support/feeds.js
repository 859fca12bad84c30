/** Small messages in the agencies' formats. All are about the first minutes of 2030. */
export const usgsFeature = (id, properties) => ({
  type: 'Feature',
  id,
  properties: {
    mag: 5.1,
    magType: 'mb',
    place: 'Off the coast',
    time: 1893455940000,
    updated: 1893456000000,
    ids: `,${id},`,
    type: 'earthquake',
    status: 'reviewed',
    ...properties,
  },
  geometry: { type: 'Point', coordinates: [142.5, 38.2, 30] },
})

export const usgsFeed = (...features) => ({
  type: 'FeatureCollection',
  metadata: { count: features.length },
  features,
})

export const emscFeature = (unid, properties) => ({
  type: 'Feature',
  id: unid,
  properties: {
    unid,
    time: '2029-12-31T23:59:01.5Z',
    lastupdate: '2030-01-01T00:00:00.123456Z',
    lat: 38.3,
    lon: 142.4,
    depth: 28,
    mag: 5.2,
    magtype: 'mb',
    evtype: 'ke',
    auth: 'EMSC',
    flynn_region: 'OFF THE COAST',
    ...properties,
  },
})

export const emscMessage = (unid, properties, action = 'create') => ({
  action,
  data: emscFeature(unid, properties),
})

/** A report for the source `reports`, in the unit `id`. */
export const report = (id, fields) => ({
  title: `Report ${id}`,
  authority: 'Lab',
  hazard: 'earthquake',
  unitKeys: [{ type: 'lab', id }],
  ...fields,
})

export const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join('')

/** A revision of a quake near 38°N 142°E, a minute before 2030. */
export function quake(
  id,
  magnitude,
  { serial = 1, catalog = 'lab', lon = 142, time = '2029-12-31T23:59:00.500Z', ...fields } = {},
) {
  const severity = magnitude >= 6.5 ? 1 : 0.5
  return report(id, {
    time,
    revision: { serial },
    hypocenter: { catalog, time, lat: 38, lon, magnitude },
    properties: [
      { type: 'magnitude', label: 'Magnitude', value: magnitude, text: `${magnitude}`, severity },
    ],
    ...fields,
  })
}

/** A revision of a tsunami warning that holds until it is lifted. */
export const warning = (id, serial = 1, fields = {}) =>
  report(id, { hazard: 'tsunami', openEnded: true, revision: { serial }, ...fields })

export const lifting = (id, serial, fields) =>
  warning(id, serial, { openEnded: false, lifted: true, predicate: 'has been lifted', ...fields })
