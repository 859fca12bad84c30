/** Small answers of an FDSN event service, about a made-up quake in the last minute of 2029. */
export const quakeMlEvent = (
  id,
  {
    time = '2029-12-31T23:59:02.25',
    lat = 38.25,
    lon = 142.45,
    metres = 31000,
    mag = 5.3,
    type = 'earthquake',
    created = '2030-01-01T00:00:00Z',
    agency = 'LAB',
    more = '',
  } = {},
) => `
    <event publicID="${id}">
      <description><text>Off the coast</text><type>region name</type></description>
      <type>${type}</type>
      <creationInfo><agencyID>${agency}</agencyID><creationTime>2029-12-31T23:59:40Z</creationTime></creationInfo>
      <preferredOriginID>${id}/origin</preferredOriginID>
      <preferredMagnitudeID>${id}/magnitude</preferredMagnitudeID>${more}
      <origin publicID="${id}/origin">
        <time><value>${time}</value></time>
        <latitude><value>${lat}</value></latitude>
        <longitude><value>${lon}</value></longitude>
        <depth><value>${metres}</value></depth>
        <evaluationMode>automatic</evaluationMode>
        <creationInfo><creationTime>${created}</creationTime></creationInfo>
      </origin>
      <magnitude publicID="${id}/magnitude"><mag><value>${mag}</value></mag><type>mb</type></magnitude>
    </event>`

export const quakeMl = (...events) => `<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
  <eventParameters publicID="smi:lab.example/events">${events.join('')}
  </eventParameters>
</q:quakeml>
`

export const fdsnRow = (id, cells) => ({
  EventID: id,
  Time: '2029-12-31T23:59:02.25',
  Latitude: 38.25,
  Longitude: 142.45,
  'Depth/km': 31,
  Author: '',
  Catalog: '',
  Contributor: 'LAB',
  ContributorID: id,
  MagType: 'mb',
  Magnitude: 5.3,
  MagAuthor: '',
  EventLocationName: 'Off the coast',
  EventType: 'earthquake',
  ...cells,
})

export const fdsnText = (...rows) =>
  `#${[Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join('|')).join('\n')}\n`
