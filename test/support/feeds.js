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
