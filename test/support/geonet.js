/** Messages in GeoNet's format, about the first minutes of 2030. */
const feature = (coordinates, properties) => ({
  type: 'Feature',
  geometry: { type: 'Point', coordinates },
  properties,
})

export const geonetQuake = (publicID, properties, coordinates = [175.2, -41.1]) =>
  feature(coordinates, {
    publicID,
    time: '2029-12-31T23:58:12.345Z',
    depth: 22.4,
    magnitude: 4.6321,
    mmi: 4,
    locality: '15 km north of Sampletown',
    quality: 'best',
    ...properties,
  })

export const geonetVolcano = (volcanoID, level, properties) =>
  feature([176.1, -38.6], { volcanoID, volcanoTitle: 'Mount Sample', level, ...properties })

export const geonetList = (...features) => ({ type: 'FeatureCollection', features })
