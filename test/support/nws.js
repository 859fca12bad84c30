/** Small alerts in the form of api.weather.gov, about the first hours of 2030. */
const COUNTIES = { OKC001: 'Alder, OK', OKC003: 'Birch, OK', KSC005: 'Cedar, KS' }
const STATES = { OK: '040', KS: '020' }

const nwsTime = (minute) =>
  new Date(Date.UTC(2030, 0, 1, 0, minute)).toISOString().replace('.000Z', '+00:00')

/** `vtec` is like `NEW.KXYZ.TO.W.0001`, and `minute` is when it was sent. */
export function nwsAlert(
  id,
  vtec,
  {
    minute = 0,
    zones = ['OKC001', 'OKC003'],
    replaces = [],
    geometry = null,
    parameters,
    ...fields
  } = {},
) {
  const sender = 'w-nws.webmaster@noaa.gov'
  const isCancel = vtec?.startsWith('CAN')
  return {
    type: 'Feature',
    geometry,
    properties: {
      id,
      areaDesc: zones.map((zone) => COUNTIES[zone]).join('; '),
      geocode: { SAME: zones.map((zone) => STATES[zone.slice(0, 2)] + zone.slice(3)), UGC: zones },
      references: replaces.map((identifier) => ({ identifier, sender, sent: nwsTime(0) })),
      sent: nwsTime(minute),
      expires: nwsTime(minute + 30),
      ends: nwsTime(120),
      status: 'Actual',
      messageType: isCancel ? 'Cancel' : replaces.length > 0 ? 'Update' : 'Alert',
      category: 'Met',
      severity: isCancel ? 'Minor' : 'Extreme',
      certainty: 'Observed',
      urgency: isCancel ? 'Past' : 'Immediate',
      event: 'Tornado Warning',
      sender,
      senderName: 'NWS Exampleton',
      parameters: { VTEC: vtec && [`/O.${vtec}.000000T0000Z-000000T0000Z/`], ...parameters },
      ...fields,
    },
  }
}

export const nwsFeed = (...features) => ({ type: 'FeatureCollection', features })
