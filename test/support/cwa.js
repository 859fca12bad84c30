/** Messages in the CWA's format, about the first minutes of 2030. */
const info = (fields) => ({
  OriginTime: '2030-01-01 07:50:10',
  FocalDepth: 15.5,
  Epicenter: {
    Location: '範例縣政府東方  20.0  公里 (位於範例縣近海)',
    EpicenterLatitude: 23.5,
    EpicenterLongitude: 121.8,
  },
  EarthquakeMagnitude: { MagnitudeType: '芮氏規模', MagnitudeValue: 6.9 },
  ...fields,
})

export const cwaQuake = (EarthquakeNo, infoFields, intensities = ['3級', '5強', '5弱']) => ({
  EarthquakeNo,
  EarthquakeInfo: info(infoFields),
  Intensity: { ShakingArea: intensities.map((AreaIntensity) => ({ AreaIntensity })) },
})

const area = { AreaName: '範例沿海', WaveHeight: '1至3公尺' }
const station = { StationName: '範例港', WaveHeight: '45公分' }
const bulletins = {
  message: { ReportType: '海嘯消息' },
  warning: { ReportType: '海嘯警報', TsunamiWave: { WarningArea: [area], TsuStation: [] } },
  observation: { ReportType: '海嘯報告', TsunamiWave: { WarningArea: [], TsuStation: [station] } },
  lifting: { ReportType: '海嘯警報解除', TsunamiWave: { WarningArea: [], TsuStation: [station] } },
}

/** A `message`, `warning`, `observation` or `lifting`. The serial is at most 9. */
export const cwaBulletin = (kind, serial, fields) => ({
  TsunamiNo: 119001,
  ReportNo: `第${serial}報`,
  IssueTime: `2030-01-01T07:5${serial}:30+08:00`,
  ValidTime: { EndTime: `2030-01-01T15:5${serial}:30+08:00` },
  EarthquakeInfo: info({ OriginTime: '2030-01-01T07:50:00+08:00' }),
  ...bulletins[kind],
  ...fields,
})

export const cwaQuakes = (...Earthquake) => ({ success: 'true', records: { Earthquake } })
export const cwaBulletins = (...Tsunami) => ({ success: 'true', records: { Tsunami } })
