/** Messages in the agencies' formats. Everything in them is made up. */

export interface Quake {
  time: number
  lat: number
  lon: number
  depthKm: number
  magnitude: number
  place: string
}

const iso = (time: number): string => new Date(time).toISOString()

/** As in `2030/01/01 09:00:00`. */
const japanTime = (time: number): string =>
  iso(time + 9 * 3_600_000)
    .slice(0, 19)
    .replace('T', ' ')
    .replaceAll('-', '/')

/** JMA names a quake after the time at which it was detected. */
const jmaEventId = ({ time }: Quake): string => japanTime(time).replace(/\D/g, '')

export function wolfxWarning(quake: Quake, serial: number, intensity: string, now: number): object {
  return {
    type: 'jma_eew',
    Issue: { Status: '訓練' },
    EventID: jmaEventId(quake),
    Serial: serial,
    AnnouncedTime: japanTime(now),
    OriginTime: japanTime(quake.time),
    Hypocenter: quake.place,
    Latitude: quake.lat,
    Longitude: quake.lon,
    Magnitude: quake.magnitude,
    Depth: quake.depthKm,
    MaxIntensity: intensity,
    isTraining: true,
    isWarn: serial > 1,
    isFinal: serial > 2,
  }
}

export function emscMessage(action: 'create' | 'update', quake: Quake, now: number): object {
  const { time, lat, lon, depthKm: depth, magnitude: mag, place } = quake
  const properties = {
    unid: 'drill_1',
    time: iso(time),
    lastupdate: iso(now),
    lat,
    lon,
    depth,
    mag,
    magtype: 'mw',
    flynn_region: place,
  }
  return { action, data: { type: 'Feature', id: 'drill_1', properties } }
}

export function usgsFeature(id: string, quake: Quake, updated: number): object {
  const { time, lat, lon, depthKm, magnitude: mag, place } = quake
  return {
    type: 'Feature',
    id,
    properties: { time, updated, mag, magType: 'mww', place, type: 'earthquake', ids: `,${id},` },
    geometry: { type: 'Point', coordinates: [lon, lat, depthKm] },
  }
}

/** A telegram, with what its entry in the Atom feed needs. */
export interface Telegram {
  title: string
  sent: string
  xml: string
}

export function jmaQuakeReport(quake: Quake, intensity: string, now: number): Telegram {
  const strongest = `<MaxInt>${intensity}</MaxInt>`
  const area = `<Pref><Area><Name>宮城県北部</Name>${strongest}</Area></Pref>`
  const body = `<Intensity><Observation>${strongest}${area}</Observation></Intensity>`
  return telegram('震源・震度に関する情報', quake, body, now)
}

export function jmaTsunami(quake: Quake, stage: 'warning' | 'lifting', now: number): Telegram {
  const [code, before] = stage === 'warning' ? ['51', '00'] : ['50', '51']
  const height = '<MaxHeight><jmx_eb:TsunamiHeight unit="m">3</jmx_eb:TsunamiHeight></MaxHeight>'
  const coasts = ['岩手県', '宮城県'].map(
    (name) => `<Item><Area><Name>${name}</Name></Area><Category><Kind><Code>${code}</Code></Kind>
      <LastKind><Code>${before}</Code></LastKind></Category>${stage === 'warning' ? height : ''}</Item>`,
  )
  return telegram(
    '津波警報・注意報・予報a',
    quake,
    `<Tsunami><Forecast>${coasts.join('')}</Forecast></Tsunami>`,
    now,
  )
}

export function jmaFeed(telegrams: Telegram[], linkTo: (index: number) => string): string {
  const entries = telegrams.map(
    ({ title, sent }, index) =>
      `<entry><title>${title}</title><id>${linkTo(index)}</id><updated>${sent}</updated><link href="${linkTo(index)}"/></entry>`,
  )
  return `<feed xmlns="http://www.w3.org/2005/Atom">${entries.reverse().join('')}</feed>`
}

function telegram(title: string, quake: Quake, body: string, now: number): Telegram {
  const { time, lat, lon, depthKm, magnitude, place } = quake
  const sent = iso(now)
  const xml = `<Report xmlns="http://xml.kishou.go.jp/jmaxml1/">
  <Control><Title>${title}</Title><DateTime>${sent}</DateTime><Status>訓練</Status></Control>
  <Head><ReportDateTime>${sent}</ReportDateTime><EventID>${jmaEventId(quake)}</EventID><InfoType>発表</InfoType></Head>
  <Body xmlns:jmx_eb="http://xml.kishou.go.jp/jmaxml1/elementBasis1/">${body}
    <Earthquake><OriginTime>${iso(time)}</OriginTime><jmx_eb:Magnitude type="Mj">${magnitude}</jmx_eb:Magnitude>
      <Hypocenter><Area><Name>${place}</Name>
        <jmx_eb:Coordinate>+${lat}+${lon}-${depthKm * 1000}/</jmx_eb:Coordinate></Area></Hypocenter>
    </Earthquake>
  </Body></Report>`
  return { title, sent, xml }
}
