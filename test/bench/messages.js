/** Made-up messages with the size and fields of real ones. */
import { quakeMl, quakeMlEvent } from '../support/fdsn.js'
import { emscMessage as emscEvent } from '../support/feeds.js'
import { wolfxWarning } from '../support/wolfx.js'

export const REVISIONS = 4
const EPOCH = Date.parse('2020-01-01T00:00:00Z')

/** The EMSC lists some 430 events a day. */
const SPACING_MS = 200_000

/** Where and when the nth quake is. Steps by irrational fractions spread them over the globe. */
export function originOf(n) {
  const fraction = (step) => (n * step) % 1
  return {
    time: EPOCH + n * SPACING_MS + Math.floor(fraction(0.414_213_56) * 15_000) * 10 + 10,
    lat: Number((fraction(0.754_877_67) * 120 - 59.9).toFixed(4)),
    lon: Number((fraction(0.569_840_29) * 359 - 179).toFixed(4)),
    mag: Number((2 + fraction(0.618_033_99) * 4).toFixed(1)),
  }
}

/** The nth message of a socket. The revisions of eight events at a time are interleaved. */
export function emscMessage(n, region = 'SOUTHERN SUMATRA, INDONESIA') {
  const event = Math.floor(n / (8 * REVISIONS)) * 8 + (n % 8)
  const revision = Math.floor(n / 8) % REVISIONS
  const { time, lat, lon, mag } = originOf(event)
  const moved = Number((lat + revision / 100).toFixed(4))
  const unid = `20200101_${String(event).padStart(7, '0')}`
  const properties = {
    source_id: String(1_700_000 + event),
    source_catalog: 'EMSC-RTS',
    lastupdate: new Date(time + (revision + 1) * 180_123).toISOString().replace('Z', '456Z'),
    time: new Date(time + revision * 100).toISOString().replace('0Z', 'Z'),
    flynn_region: region,
    lat: moved,
    lon,
    depth: 10 + revision + (event % 300) / 10,
    evtype: 'ke',
    auth: 'EMSC',
    mag: Number((mag + revision / 10).toFixed(1)),
    magtype: 'mb',
    unid,
  }
  const geometry = { type: 'Point', coordinates: [lon, moved, -properties.depth] }
  const data = { type: 'Feature', geometry, id: unid, properties }
  return JSON.stringify({ action: revision === 0 ? 'create' : 'update', data })
}

export const WEEK_EVENTS = 3_280

/** A USGS week of 2.3 MB. Each edition has other events. */
export function usgsWeek(edition, generated = 0) {
  const features = Array.from({ length: WEEK_EVENTS }, (_, index) => {
    const n = 400_000 + edition * WEEK_EVENTS + index
    const { time, lat, lon, mag } = originOf(n)
    const id = `us${n}`
    const place = `${n % 90} km WSW of Somewhere, Alaska`
    const properties = {
      mag,
      place,
      time,
      updated: time + 900_000,
      tz: null,
      url: `https://earthquake.example/earthquakes/eventpage/${id}`,
      detail: `https://earthquake.example/earthquakes/feed/v1.0/detail/${id}.geojson`,
      felt: null,
      cdi: null,
      mmi: null,
      alert: null,
      status: 'automatic',
      tsunami: 0,
      sig: n % 400,
      net: 'us',
      code: String(n),
      ids: `,${id},`,
      sources: ',us,',
      types: ',nearby-cities,origin,phase-data,',
      nst: n % 60,
      dmin: 0.011_23,
      rms: 0.19,
      gap: n % 360,
      magType: 'ml',
      type: 'earthquake',
      title: `M ${mag} - ${place}`,
    }
    return {
      type: 'Feature',
      properties,
      geometry: { type: 'Point', coordinates: [lon, lat, 9.87] },
      id,
    }
  })
  return JSON.stringify({
    type: 'FeatureCollection',
    metadata: { generated, count: WEEK_EVENTS },
    features,
  })
}

export const QUAKEML_EVENTS = 4_000

/** 4 MB of QuakeML. */
export function largeQuakeMl(edition) {
  const events = Array.from({ length: QUAKEML_EVENTS }, (_, index) => {
    const n = 500_000 + edition * QUAKEML_EVENTS + index
    const origin = originOf(n)
    const time = new Date(origin.time).toISOString()
    const event = quakeMlEvent(`smi:lab.example/event/${n}`, { ...origin, time })
    return event.replaceAll(/(?<=<creationTime>)[^<]+/g, time)
  })
  return quakeMl(...events)
}

export const TOKYO = { lat: 35.68, lon: 139.77, timeZone: 'Asia/Tokyo' }

/** Where the nth subscriber lives: anywhere in the latitudes that the quakes are in. */
export function homeOf(n) {
  return { lat: ((n * 0.381_966_01) % 1) * 120 - 60, lon: ((n * 0.707_106_78) % 1) * 360 - 180 }
}

/** An EMSC message on a strong quake that has just happened under Tokyo. */
export function tokyoQuake() {
  const [time, lastupdate] = [60_000, 0].map((ms) => new Date(Date.now() - ms).toISOString())
  const fields = { time, lastupdate, lat: 35.6, lon: 139.8, mag: 7.3, flynn_region: 'TOKYO, JAPAN' }
  return JSON.stringify(emscEvent('tokyo', fields))
}

const inJapan = (ms) =>
  new Date(ms + 9 * 3_600_000).toISOString().slice(0, 19).replace('T', ' ').replaceAll('-', '/')

const WARNED_REGIONS = [
  '東京都２３区',
  '千葉県北西部',
  '千葉県南部',
  '神奈川県東部',
  '埼玉県南部',
  '茨城県南部',
]

/** The nth public early warning for Tokyo, as Wolfx relays it. Each is of a quake of its own. */
export function earlyWarning(n) {
  const Shindo1 = '5強'
  return JSON.stringify(
    wolfxWarning({
      EventID: String(20_300_101_000_000 + n),
      AnnouncedTime: inJapan(Date.now()),
      OriginTime: inJapan(Date.now() - 5_000),
      Hypocenter: '東京湾',
      Latitude: 35.5,
      Longitude: 139.9,
      MaxIntensity: Shindo1,
      isWarn: true,
      WarnArea: WARNED_REGIONS.map((Chiiki) => ({ Chiiki, Shindo1, Shindo2: '5弱', Type: '警報' })),
    }),
  )
}
