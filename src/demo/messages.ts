/** Messages in the agencies' formats. Everything in them is made up. */
import { AREA_NAMES } from '../../extensions/jma/codes.ts'

export interface Quake {
  time: number
  lat: number
  lon: number
  depthKm: number
  magnitude: number
  place: string
}

/** Intensities, like `5+`, by JMA's code of each region. The strongest comes first. */
export type Intensities = [region: number, intensity: string][]

/** Grades of a tsunami warning, by JMA's code of each coast. */
export type Grades = Record<number, keyof typeof GRADES>

/** JMA's code of each grade, and the height in metres that goes with it. */
const GRADES = { none: ['00'], lifted: ['50'], advisory: ['62', 1], warning: ['51', 3] } as const

const iso = (time: number): string => new Date(time).toISOString()

/** As in `2030/01/01 09:00:00`. */
const japanTime = (time: number): string =>
  iso(time + 9 * 3_600_000)
    .slice(0, 19)
    .replace('T', ' ')
    .replaceAll('-', '/')

/** JMA names a quake after the time at which it was detected. */
const jmaEventId = ({ time }: Quake): string => japanTime(time).replace(/\D/g, '')

export function wolfxWarning(
  quake: Quake,
  serial: number,
  forecast: Intensities,
  now: number,
): object {
  const spelt = (intensity = ''): string => intensity.replace('-', '弱').replace('+', '強')
  const isWarn = serial > 1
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
    MaxIntensity: spelt(forecast[0]?.[1]),
    WarnArea: forecast.map(([region, intensity]) => ({
      Chiiki: AREA_NAMES.get(`jma.region:${region}`),
      Shindo1: spelt(intensity),
      Shindo2: spelt(intensity),
      Type: isWarn ? '警報' : '予報',
    })),
    isTraining: true,
    isWarn,
    isFinal: serial > 2,
  }
}

export function emscMessage(
  action: 'create' | 'update',
  id: string,
  quake: Quake,
  now: number,
): object {
  const { time, lat, lon, depthKm: depth, magnitude: mag, place } = quake
  const properties = {
    unid: id,
    time: iso(time),
    lastupdate: iso(now),
    lat,
    lon,
    depth,
    mag,
    magtype: 'mw',
    flynn_region: place,
  }
  return { action, data: { type: 'Feature', id, properties } }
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

export function jmaQuakeReport(quake: Quake, observed: Intensities, now: number): Telegram {
  const areas = observed.map(
    ([region, intensity]) =>
      `<Area>${named('jma.region', region)}<MaxInt>${intensity}</MaxInt></Area>`,
  )
  const body = `<Intensity><Observation><MaxInt>${observed[0]?.[1]}</MaxInt>
    <Pref>${areas.join('')}</Pref></Observation></Intensity>`
  return telegram('震源・震度に関する情報', quake, body, now)
}

export function jmaTsunami(quake: Quake, before: Grades, grades: Grades, now: number): Telegram {
  const coasts = Object.entries(grades).map(([coast, grade]) => {
    const [code, metres] = GRADES[grade]
    const [last] = GRADES[before[Number(coast)] ?? 'none']
    const height = metres
      ? `<MaxHeight><jmx_eb:TsunamiHeight unit="m">${metres}</jmx_eb:TsunamiHeight></MaxHeight>`
      : ''
    return `<Item><Area>${named('jma.coast', coast)}</Area><Category><Kind><Code>${code}</Code></Kind>
      <LastKind><Code>${last}</Code></LastKind></Category>${height}</Item>`
  })
  const body = `<Tsunami><Forecast>${coasts.join('')}</Forecast></Tsunami>`
  return telegram('津波警報・注意報・予報a', quake, body, now)
}

function named(scheme: string, code: number | string): string {
  return `<Name>${AREA_NAMES.get(`${scheme}:${code}`)}</Name><Code>${code}</Code>`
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
